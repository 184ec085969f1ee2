import { _packingOf, type Frame, type Rectangle } from '@rx-v4l2/core';
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { wholeOf } from '../geometry/placement';
import { simdBayer } from '../simd/bayer';
import type { Loops } from '../simd/module';
import { hasSimdRgb, simdGrey, simdRgb } from '../simd/rgb';
import { simdYuv } from '../simd/yuv';
import { allocatePicture } from './allocate';
import { plainBayer, type BayerSource } from './bayer';
import { encodingOf, isLimitedRange, levelsOf, matrixOf } from './colour';
import { planesIn, planesOf, type RawLayout } from './lines';
import { plainGrey, plainRgb } from './rgb';
import { constantLuminance, plainYuv, yuvSource } from './yuv';

/** In a sequential frame, all the lines of one field come before those of the other. */
export const isSequential = ({ field }: Format): boolean => field === 'seq-tb' || field === 'seq-bt';

export function weave(fields: Buffer<ArrayBuffer>, { field, width, height }: Format): Buffer<ArrayBuffer> {
  const rgba = allocatePicture(fields.length);
  let from = 0;
  for (const first of field === 'seq-tb' ? [0, 1] : [1, 0]) {
    for (let y = first; y < height; y += 2) {
      fields.copy(rgba, y * width * 4, from, from + width * 4);
      from += width * 4;
    }
  }
  return rgba;
}

/** The samples of a grey or Bayer frame. */
export function samplesIn(
  frame: Frame,
  layout: Extract<RawLayout, { type: 'samples' }>,
  window: Rectangle = wholeOf(frame.format),
): BayerSource {
  const { depth, order } = traitsOf(frame.format.code);
  const [whole] = planesOf(frame, layout);
  const packing = _packingOf(frame.format, whole.bytes, whole.stride)?.packing ?? layout.packing;
  const [lines] = planesIn(frame, layout, window);
  return { lines, width: window.width, height: window.height, order, depth, packing };
}

/** The RGB of a window of YUV, with no picture of RGBA on the way. Gives `undefined` where only `convert` can do the work. */
export function convertToRgb(
  frame: Frame,
  layout: RawLayout,
  loops: Loops | undefined,
  window: Rectangle,
): Buffer<ArrayBuffer> | undefined {
  const format = { ...frame.format, width: window.width, height: window.height };
  if (!loops || layout.type === 'samples' || traitsOf(format.code).family !== 'yuv') return undefined;
  if (encodingOf(format) === 'bt2020c' || isSequential(format)) return undefined;
  const rgb = allocatePicture(window.width * window.height * 3);
  simdYuv(loops, yuvSource(format, planesIn(frame, layout, window), layout), matrixOf(format), rgb);
  return rgb;
}

/** Gives the RGBA of a window. Without `loops`, the plain JavaScript versions do the work. */
export function convert(
  frame: Frame,
  layout: RawLayout,
  loops: Loops | undefined,
  window: Rectangle = wholeOf(frame.format),
): Buffer<ArrayBuffer> {
  const { width, height } = window;
  const format = { ...frame.format, width, height };
  const { family } = traitsOf(format.code);
  const planes = planesIn(frame, layout, window);
  const [lines] = planes;
  const rgba = allocatePicture(width * height * 4);
  const clamped = new Uint8ClampedArray(rgba.buffer);

  if (layout.type === 'samples') {
    const source = samplesIn(frame, layout, window);
    if (family === 'grey' && loops && layout.packing !== 'stream') simdGrey(loops, lines, width, source, rgba);
    else if (family === 'grey') plainGrey(lines, format, source, clamped);
    else if (loops && !isLimitedRange(format)) simdBayer(loops, source, rgba);
    else plainBayer(source, levelsOf(format), clamped);
  } else if (layout.type !== 'planes' && family === 'rgb') {
    if (loops && hasSimdRgb(layout) && !isLimitedRange(format)) simdRgb(loops, lines, width, layout, rgba);
    else plainRgb(lines, format, layout, clamped);
  } else {
    const source = yuvSource(format, planes, layout);
    if (encodingOf(format) === 'bt2020c') constantLuminance(source, matrixOf(format), clamped);
    else if (loops) simdYuv(loops, source, matrixOf(format), rgba);
    else plainYuv(source, matrixOf(format), clamped);
  }
  return isSequential(format) ? weave(rgba, format) : rgba;
}
