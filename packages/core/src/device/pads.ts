import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Task } from '../runtime/task';
import type { Route, Which } from '../values/types';
import { getRoutes } from './routing';
import { whichValue, type OpenSubdev } from './subdev';

export interface PadStream {
  readonly pad: number;
  readonly stream: number;
}

/**
 * The search for pads ends after this many refusals in a row. One is not enough, because a pad for statistics or
 * parameters may refuse every request although there are more pads after it.
 */
const MAX_REFUSALS_IN_A_ROW = 4;
const MAX_PADS = 256;

/** The ends of the active routes, sinks first. */
function routedStreams(routes: readonly Route[]): PadStream[] {
  const active = routes.filter((route) => route.active);
  const ends = [
    ...active.map((route) => ({ pad: route.sinkPad, stream: route.sinkStream })),
    ...active.map((route) => ({ pad: route.sourcePad, stream: route.sourceStream })),
  ];
  return [...new Map(ends.map((end) => [`${end.pad}/${end.stream}`, end])).values()];
}

function* answersFor({ handle }: OpenSubdev, pad: number, which: Which): Task<boolean> {
  for (const ioctl of [ioctls.VIDIOC_SUBDEV_G_FMT, ioctls.VIDIOC_SUBDEV_ENUM_MBUS_CODE]) {
    const argument = Object.assign(ioctl.struct.create(handle.abi), { pad, which: whichValue(which) });
    const result = yield* handle.attempt(ioctl, argument);
    if (result === -errno.EINVAL) return false;
    if (result === 0) return true;
    if (result !== -errno.ENOTTY) throw handle.error(result, ioctl, { part: `pad ${pad}` });
  }
  return false;
}

/**
 * Finds a sub-device's pads by asking about each index in turn. A sub-device's node has no request that lists them:
 * only the media device has one, and that may not be open, or may not exist.
 */
export function* findPads(subdev: OpenSubdev, which: Which): Task<PadStream[]> {
  if (subdev.info.routing) return routedStreams(yield* getRoutes(subdev, which));
  let count = 0;
  for (let pad = 0; pad < Math.min(count + MAX_REFUSALS_IN_A_ROW, MAX_PADS); pad++) {
    if (yield* answersFor(subdev, pad, which)) count = pad + 1;
  }
  return Array.from({ length: count }, (_, pad) => ({ pad, stream: 0 }));
}
