// V4L2 does not say what a camera is for. The codes that it lists are the only sign.
import type { Code } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import type { Port } from '../device/port';
import { V4l2Error } from '../errors/v4l2-error';
import { familyOf, type Family } from '../formats/traits';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';

/** What a camera's pictures show. An infrared or a thermal camera is `'grey'`. */
export type CameraKind = 'colour' | 'grey' | 'depth';

const DEPTH: readonly string[] = ['Z16 ', 'INZI', 'CNF4'];
/** The two infrared views of a depth camera. Their node may also offer its grey picture as YUV. */
const STEREO_GREY: readonly string[] = ['Y8I ', 'Y12I', 'Y16I'];

function kindFrom(codes: readonly Code[]): CameraKind | undefined {
  const hasOneOf = (wanted: readonly string[]): boolean => codes.some((code) => wanted.includes(code));
  const has = (...families: Family[]): boolean => codes.some((code) => families.includes(familyOf(code)));
  if (hasOneOf(DEPTH)) return 'depth';
  if (hasOneOf(STEREO_GREY)) return 'grey';
  if (has('yuv', 'rgb', 'bayer')) return 'colour';
  // Where the only uncompressed pictures are grey, so are the JPEGs.
  if (has('grey')) return 'grey';
  return has('compressed') ? 'colour' : undefined;
}

/** Gives `undefined` if the driver does not tell. Such a camera may work all the same, so no error of its is passed on. */
export function* kindAt(open: Task<Port>): Task<CameraKind | undefined> {
  try {
    const port = yield* open;
    const listed = (yield* ifAccepted(collect(port.codes('active', true), 0))) ?? [];
    return kindFrom(listed.length > 0 ? listed.map(({ code }) => code) : [(yield* port.getFormat('active')).code]);
  } catch (error) {
    if (error instanceof V4l2Error) return undefined;
    throw error;
  }
}
