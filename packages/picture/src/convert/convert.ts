import { _packingOf, type Frame } from '@rx-v4l2/core';
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { simdBayer } from '../simd/bayer';
import type { Loops } from '../simd/module';
import { hasSimdRgb, simdGrey, simdRgb } from '../simd/rgb';
import { simdYuv } from '../simd/yuv';
import { allocatePicture } from './allocate';
import { plainBayer, type BayerSource } from './bayer';
import { encodingOf, isLimitedRange, levelsOf, matrixOf } from './colour';
import { planesOf, type RawLayout } from './lines';
import { plainGrey, plainRgb } from './rgb';
import { constantLuminance, plainYuv, yuvSource } from './yuv';

/** In a sequential frame, all the lines of one field come before those of the other. */
export const isSequential = ({ field }: Format): boolean => field === 'seq-tb' || field === 'seq-bt';

function weave(fields: Buffer<ArrayBuffer>, { field, width, height }: Format): Buffer<ArrayBuffer> {
  const rgba = allocatePicture(fields.length);
  let from = 0;
  for (const first of field === 'seq-tb' ? [0, 1] : [1, 0])
    for (let y = first; y < height; y += 2) fields.copy(rgba, y * width * 4, from, (from += width * 4));
  return rgba;
}

/** The samples of a grey or Bayer frame. */
export function samplesIn(frame: Frame, layout: Extract<RawLayout, { type: 'samples' }>): BayerSource {
  const { code, width, height } = frame.format;
  const { depth, order } = traitsOf(code);
  const [lines] = planesOf(frame, layout);
  const packing = _packingOf(frame.format, lines.bytes, lines.stride)?.packing ?? layout.packing;
  return { lines, width, height, order, depth, packing };
}

/** Without `loops`, the plain JavaScript versions do the work. */
export function convert(frame: Frame, layout: RawLayout, loops: Loops | undefined): Buffer<ArrayBuffer> {
  const { format } = frame;
  const { width, height } = format;
  const { family, cell } = traitsOf(format.code);
  const planes = planesOf(frame, layout);
  const [lines] = planes;
  const rgba = allocatePicture(width * height * 4);
  const clamped = new Uint8ClampedArray(rgba.buffer);

  if (layout.type === 'samples') {
    const source = samplesIn(frame, layout);
    if (family === 'grey' && loops && layout.packing !== 'stream') simdGrey(loops, lines, width, source, rgba);
    else if (family === 'grey') plainGrey(lines, format, source, clamped);
    else if (loops && !isLimitedRange(format)) simdBayer(loops, source, rgba);
    else plainBayer(source, levelsOf(format), clamped);
  } else if (layout.type !== 'planes' && family === 'rgb') {
    if (loops && hasSimdRgb(layout) && !isLimitedRange(format)) simdRgb(loops, lines, width, layout, rgba);
    else plainRgb(lines, format, layout, clamped);
  } else {
    const letters = layout.type === 'planes' ? ['Y', ...layout.channels] : [layout.channels];
    const source = yuvSource(format, planes, letters, cell[0]);
    if (encodingOf(format) === 'bt2020c') constantLuminance(source, matrixOf(format), clamped);
    else if (loops) simdYuv(loops, source, matrixOf(format), rgba);
    else plainYuv(source, matrixOf(format), clamped);
  }
  return isSequential(format) ? weave(rgba, format) : rgba;
}
