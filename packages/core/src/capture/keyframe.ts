// Whether a compressed frame stands alone. uvcvideo and many other drivers never flag that, so the bytes come first.
import { constants as c, type Code } from '@rx-v4l2/ioctl';
import { traitsOf } from '../formats/traits';

type Reader = (bytes: Uint8Array) => boolean | undefined;

/** The kinds of NAL unit, from table 7-1 of H.264 and of H.265. */
const H264 = { firstSlice: 1, idr: 5, sei: 6 };
const HEVC = { firstRandomAccess: 16, lastRandomAccess: 23, lastSlice: 31 };
const RECOVERY_POINT = 6;

/** Where each NAL unit begins, just after its start code. */
function* unitStarts(bytes: Uint8Array): Generator<number> {
  for (let at = bytes.indexOf(1, 2); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(1, at + 1)) {
    if (bytes[at - 1] === 0 && bytes[at - 2] === 0) yield at + 1;
  }
}

/** Some encoders send one IDR picture only, and after that mark where a decoder may join with no frames to wait. */
function isInstantRecovery(bytes: Uint8Array, at: number): boolean {
  return bytes[at + 1] === RECOVERY_POINT && (bytes[at + 3] ?? 0) >= 0x80;
}

/** All the slices of a picture agree, so this stops at the first, a few bytes in. */
function readH264(bytes: Uint8Array): boolean | undefined {
  let recovers = false;
  for (const at of unitStarts(bytes)) {
    const type = (bytes[at] ?? 0) & 0x1f;
    if (type === H264.sei && isInstantRecovery(bytes, at)) recovers = true;
    if (type >= H264.firstSlice && type <= H264.idr) return type === H264.idr || recovers;
  }
  return undefined;
}

function readHevc(bytes: Uint8Array): boolean | undefined {
  for (const at of unitStarts(bytes)) {
    const type = ((bytes[at] ?? 0) >> 1) & 0x3f;
    if (type <= HEVC.lastSlice) return type >= HEVC.firstRandomAccess && type <= HEVC.lastRandomAccess;
  }
  return undefined;
}

/** The lowest bit of a VP8 frame is clear in a keyframe. */
function readVp8([first]: Uint8Array): boolean | undefined {
  return first === undefined ? undefined : (first & 1) === 0;
}

const readers: Partial<Record<string, Reader>> = {
  MJPG: () => true,
  JPEG: () => true,
  H264: readH264,
  M264: readH264,
  HEVC: readHevc,
  VP80: readVp8,
};

function readFlags(flags: number): boolean | undefined {
  if (flags & c.V4L2_BUF_FLAG_KEYFRAME) return true;
  return flags & (c.V4L2_BUF_FLAG_PFRAME | c.V4L2_BUF_FLAG_BFRAME) ? false : undefined;
}

/** Gives `undefined` for a format that is not compressed, and where neither the bytes nor the buffer's flags say. */
export function isKeyframe(code: Code, bytes: Uint8Array, flags: number): boolean | undefined {
  const { family } = traitsOf(code);
  if (family !== 'compressed' && family !== 'unknown') return undefined;
  return readers[code]?.(bytes) ?? readFlags(flags);
}
