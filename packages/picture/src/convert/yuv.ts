import type { Size } from '@rx-v4l2/core';
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import type { Matrix } from './colour';
import type { Lines, RawLayout } from './lines';

/** Where the samples of Y, U or V are in each line of a plane: the first one, and the bytes between two. */
export interface Channel {
  readonly plane: Lines;
  readonly offset: number;
  readonly step: number;
}

export interface YuvSource extends Size, Readonly<Record<'y' | 'u' | 'v', Channel>> {
  readonly planes: readonly Lines[];
  /** How many pixels across have one colour. */
  readonly shared: number;
}

export function yuvSource(
  { code, width, height }: Format,
  planes: readonly Lines[],
  layout: Exclude<RawLayout, { type: 'samples' }>,
): YuvSource {
  /** The order of the samples in each plane. */
  const letters = layout.type === 'planes' ? ['Y', ...layout.channels] : [layout.channels];
  const [shared] = traitsOf(code).cell;
  const channel = (letter: string): Channel => {
    const index = letters.findIndex((one) => one.includes(letter));
    const order = letters[index] ?? '';
    const step = order.length / (order.split(letter).length - 1);
    return { plane: planes[index] as Lines, offset: order.indexOf(letter), step };
  };
  return { width, height, planes, shared, y: channel('Y'), u: channel('U'), v: channel('V') };
}

const lineOf = ({ plane, offset }: Channel, y: number): Uint8Array =>
  plane.bytes.subarray(Math.floor(y / plane.shared) * plane.stride + offset);

export function plainYuv(source: YuvSource, matrix: Matrix, rgba: Uint8ClampedArray): void {
  const { width, height, shared, y: luma, u: cb, v: cr } = source;
  const { gain, black, redV, greenU, greenV, blueU } = matrix;
  for (let line = 0, at = 0; line < height; line++) {
    const [ys, us, vs] = [lineOf(luma, line), lineOf(cb, line), lineOf(cr, line)];
    for (let x = 0; x < width; x++) {
      const colour = ((x / shared) | 0) * cb.step;
      const y = gain * ((ys[x * luma.step] ?? 0) - black);
      const u = (us[colour] ?? 0) - 128;
      const v = (vs[colour] ?? 0) - 128;
      rgba[at++] = y + redV * v;
      rgba[at++] = y + greenU * u + greenV * v;
      rgba[at++] = y + blueU * u;
      rgba[at++] = 255;
    }
  }
}

const toLinear = (value: number): number => (value < 0.081 ? value / 4.5 : ((value + 0.099) / 1.099) ** (1 / 0.45));
const fromLinear = (light: number): number => (light < 0.018 ? light * 4.5 : 1.099 * light ** 0.45 - 0.099);

/** BT.2020's constant luminance is no matrix: green is what red and blue leave of the brightness, in linear light. */
export function constantLuminance(source: YuvSource, { gain, black }: Matrix, rgba: Uint8ClampedArray): void {
  const { width, height, shared, y: luma, u: cb, v: cr } = source;
  const colourSpan = black ? 224 : 255;
  for (let line = 0, at = 0; line < height; line++) {
    const [ys, us, vs] = [lineOf(luma, line), lineOf(cb, line), lineOf(cr, line)];
    for (let x = 0; x < width; x++) {
      const colour = ((x / shared) | 0) * cb.step;
      const y = (gain * ((ys[x * luma.step] ?? 0) - black)) / 255;
      const u = ((us[colour] ?? 0) - 128) / colourSpan;
      const v = ((vs[colour] ?? 0) - 128) / colourSpan;
      const red = y + v * (v > 0 ? 0.9936 : 1.7184);
      const blue = y + u * (u > 0 ? 1.5816 : 1.9404);
      rgba[at++] = 255 * red;
      rgba[at++] = 255 * fromLinear((toLinear(y) - 0.2627 * toLinear(red) - 0.0593 * toLinear(blue)) / 0.678);
      rgba[at++] = 255 * blue;
      rgba[at++] = 255;
    }
  }
}
