// Stretches a range of grey or depth samples from black to white.
import { _sampleReader, type Rectangle } from '@rx-v4l2/core';
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { isDepth } from '../formats';
import type { PictureOptions } from '../picture-options';
import { allocatePicture } from './allocate';
import type { BayerSource } from './bayer';

type Levels = NonNullable<PictureOptions['levels']>;

/** `auto` lets this share of the samples clip at each end, so that a dead pixel does not set the range. */
const TAIL = 0.001;

/** The levels that apply to a format, if any do. */
export function levelsFor(format: Format, levels: Levels | undefined): Levels | undefined {
  if (isDepth(format)) return levels ?? 'auto';
  return traitsOf(format.code).family === 'grey' ? levels : undefined;
}

function unpack(source: BayerSource, bits: number): Uint16Array {
  const { lines, width, height } = source;
  const read = _sampleReader(source);
  const samples = new Uint16Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) samples[y * width + x] = read(lines.bytes, y * lines.stride, x) >> (16 - bits);
  }
  return samples;
}

function histogramOf(samples: Uint16Array, width: number, part: Rectangle, bits: number): Uint32Array {
  const counts = new Uint32Array(2 ** bits);
  for (let y = part.top; y < part.top + part.height; y++) {
    for (let x = part.left; x < part.left + part.width; x++) {
      const sample = samples[y * width + x] ?? 0;
      counts[sample] = (counts[sample] ?? 0) + 1;
    }
  }
  return counts;
}

/** The sample that has `rank` others below it. */
function sampleAt(counts: Uint32Array, rank: number): number {
  let seen = 0;
  for (let sample = 0; sample < counts.length; sample++) {
    seen += counts[sample] ?? 0;
    if (seen > rank) return sample;
  }
  return 0;
}

function rangeOf(counts: Uint32Array): [black: number, white: number] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const tail = Math.floor(total * TAIL);
  const black = sampleAt(counts, tail);
  const white = sampleAt(counts, total - 1 - tail);
  if (black < white) return [black, white];
  // A flat picture keeps its place in the format's range, but a small spot on it still shows.
  const lowest = sampleAt(counts, 0);
  const highest = sampleAt(counts, total - 1);
  return lowest < highest ? [lowest, highest] : [0, counts.length - 1];
}

/** Gives RGBA. `measured` is the part from which `auto` takes its range. */
export function stretch(source: BayerSource, format: Format, levels: Levels, measured: Rectangle): Buffer<ArrayBuffer> {
  const bits = isDepth(format) ? 16 : source.depth;
  const samples = unpack(source, bits);
  let range = levels;
  if (range === 'auto') {
    const counts = histogramOf(samples, source.width, measured, bits);
    // A depth camera writes 0 where it could not measure.
    if (isDepth(format)) counts[0] = 0;
    range = rangeOf(counts);
  }
  const [black, white] = range;
  if (black >= 2 ** bits - 1) {
    throw new RangeError(`levels start at ${black}, and the samples of '${format.code}' end at ${2 ** bits - 1}`);
  }

  const rgba = allocatePicture(4 * samples.length);
  const clamped = new Uint8ClampedArray(rgba.buffer);
  const gain = 255 / (white - black);
  for (let pixel = 0; pixel < samples.length; pixel++) {
    const grey = ((samples[pixel] ?? 0) - black) * gain;
    clamped[4 * pixel] = grey;
    clamped[4 * pixel + 1] = grey;
    clamped[4 * pixel + 2] = grey;
    clamped[4 * pixel + 3] = 255;
  }
  return rgba;
}
