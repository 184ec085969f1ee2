import type { Frame } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { join } from './bytes';
import { planesOf, type Lines } from './convert/lines';
import { DamagedFrame } from './damage';
import { checkFormat, checkFrame, checkUndamaged, layoutOf } from './formats';
import { jpegParts } from './jpeg-file';

export function joinLines(planes: readonly Lines[]): Uint8Array {
  const joined = Buffer.allocUnsafeSlow(planes.reduce((sum, { length, count }) => sum + length * count, 0));
  let at = 0;
  for (const { bytes, stride, length, count } of planes) {
    const [pieces, size] = stride === length ? [1, length * count] : [count, length];
    for (let line = 0; line < pieces; line++, at += size)
      joined.set(bytes.subarray(line * stride, line * stride + size), at);
  }
  return joined;
}

/** Gives `undefined` if the frame is damaged, or `read` finds it so. */
export function unlessDamaged(frame: Frame, read: () => Uint8Array): Uint8Array | undefined {
  checkFrame(frame);
  try {
    checkUndamaged(frame);
    return read();
  } catch (error) {
    if (error instanceof DamagedFrame) return undefined;
    throw error;
  }
}

/**
 * A copy of a frame's bytes in their own format, plane after plane, without the padding that drivers put after each
 * line. That is how other programs expect raw video. A JPEG comes as `toJpeg` gives it, and other compressed data as it
 * is. A damaged frame gives `undefined`.
 */
export function withoutPadding(frame: Frame): Uint8Array | undefined {
  return unlessDamaged(frame, () => {
    checkFormat(frame.format);
    const traits = traitsOf(frame.format.code);
    if (traits.family === 'compressed' && !traits.layout) return Buffer.concat(frame.planes);
    const layout = layoutOf(frame.format);
    return layout.type === 'jpeg' ? join(jpegParts(frame.planes[0]).pieces) : joinLines(planesOf(frame, layout));
  });
}
