import type { Code } from '@rx-v4l2/ioctl';
import { isKnown, toFrameRate } from '../values/fraction';
import type { FrameInterval, FrameSize, Size } from '../values/types';

/** A size that a camera can give: one row of a resolution picker. */
export interface CameraSize extends Size {
  /** The frames a second that it can have, fastest first. Empty if the driver does not tell, as a raw sensor's does not. */
  readonly frameRates: readonly number[];
  /**
   * The pixel formats that it comes in, the best for making pictures first, each with its own rates. On a board there is
   * only the one that `camera` would choose, though others may be had by asking for them.
   */
  readonly formats: readonly { readonly code: Code; readonly frameRates: readonly number[] }[];
}

/** What a picker shows in place of a range. */
export const COMMON_SIZES: readonly Size[] = [
  { width: 3840, height: 2160 },
  { width: 2560, height: 1440 },
  { width: 1920, height: 1080 },
  { width: 1280, height: 720 },
  { width: 800, height: 600 },
  { width: 640, height: 480 },
  { width: 640, height: 360 },
  { width: 320, height: 240 },
];
const COMMON_RATES = [120, 60, 30, 25, 15, 10, 5];

export const byArea = (a: Size, b: Size): number => b.width * b.height - a.width * a.height || b.width - a.width;

export const fitsIn = (size: Size, bounds: Size): boolean => size.width <= bounds.width && size.height <= bounds.height;

export const largestOf = (size: FrameSize): Size =>
  size.type === 'discrete'
    ? { width: size.width, height: size.height }
    : { width: size.maxWidth, height: size.maxHeight };

const fastestFirst = (rates: readonly number[]): number[] => [...new Set(rates)].sort((a, b) => b - a);

export function ratesOf(intervals: readonly FrameInterval[]): number[] {
  const rates = intervals.flatMap((interval) => {
    const ends = (interval.type === 'discrete' ? [interval] : [interval.min, interval.max]).filter(isKnown);
    const [fastest = 0, slowest = 0] = ends.map(toFrameRate);
    const between = interval.type === 'continuous' ? COMMON_RATES.filter((one) => one < fastest && one > slowest) : [];
    return [...ends.map(toFrameRate), ...between];
  });
  return fastestFirst(rates.map((rate) => Number(rate.toFixed(2))));
}

export function cameraSize({ width, height }: Size, formats: CameraSize['formats']): CameraSize {
  return { width, height, frameRates: fastestFirst(formats.flatMap(({ frameRates }) => frameRates)), formats };
}
