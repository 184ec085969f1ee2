import { constants } from '@rx-v4l2/ioctl';
import { toFraction, toFrameRate } from './fraction';
import { showRate, showSize } from './text';
import type { Fraction, Size } from './types';

/** The gap between two lines, in pixels, or between two pictures, in lines. */
export interface Blanking {
  /** Before the sync pulse. */
  readonly frontPorch: number;
  /** The sync pulse. A receiver that cannot tell the parts apart gives the whole gap here. */
  readonly sync: number;
  /** After the sync pulse. */
  readonly backPorch: number;
}

/** The mode of a digital video signal, such as HDMI. The size is that of a whole frame, even if it is interlaced. */
export interface DvTimings extends Size {
  /** Each frame comes as two fields. */
  readonly interlaced: boolean;
  /** Pixels a second, counting the gaps. */
  readonly pixelClock: number;
  /** Between lines. */
  readonly horizontal: Blanking;
  /** Between frames, or before the first field. */
  readonly vertical: Blanking;
  /** Before the second field. */
  readonly secondField: Blanking;
  /** The kernel's `V4L2_DV_*_POS_POL` bits. */
  readonly polarities: number;
  /** The kernel's `V4L2_DV_BT_STD_*` bits. */
  readonly standards: number;
  /** The kernel's `V4L2_DV_FL_*` bits. */
  readonly flags: number;
  /** The picture's shape, or 0/0. */
  readonly pictureAspect: Fraction;
  /** The mode's number in CTA-861, or 0. */
  readonly cea861Vic: number;
  /** The mode's number in HDMI, or 0. */
  readonly hdmiVic: number;
}

const gap = ({ frontPorch, sync, backPorch }: Blanking): number => frontPorch + sync + backPorch;

/** The time that a whole frame takes, if the receiver measured it. */
export function intervalOfSignal(timings: DvTimings): Fraction | undefined {
  const { width, height, horizontal, vertical, secondField, interlaced, pixelClock, flags } = timings;
  const pixels = BigInt(width + gap(horizontal)) * BigInt(height + gap(vertical) + (interlaced ? gap(secondField) : 0));
  if (pixels === 0n || pixelClock === 0) return undefined;
  // A 59.94 Hz signal is reported with the clock of 60 Hz, and these two flags.
  const reduced = constants.V4L2_DV_FL_CAN_DETECT_REDUCED_FPS | constants.V4L2_DV_FL_REDUCED_FPS;
  return toFraction(pixels * ((flags & reduced) === reduced ? 1001n : 1000n), BigInt(pixelClock) * 1000n);
}

/** A measured clock wanders a little, so this allows half a percent. */
export function sameTimings(a: DvTimings, b: DvTimings): boolean {
  const [first = 1, second = 1] = [a, b].map(intervalOfSignal).map((interval) => interval && toFrameRate(interval));
  const isSameShape = a.width === b.width && a.height === b.height && a.interlaced === b.interlaced;
  return isSameShape && Math.abs(first / second - 1) < 0.005;
}

export function showTimings(timings: DvTimings): string {
  const interval = intervalOfSignal(timings);
  return `${showSize(timings)}${timings.interlaced ? ' interlaced' : ''}${interval ? ` at ${showRate(interval)}` : ''}`;
}
