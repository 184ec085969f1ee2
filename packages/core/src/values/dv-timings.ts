import { constants } from '@rx-v4l2/ioctl';
import { toFraction, toFrameRate } from './fraction';
import { showRate, showSize } from './text';
import type { Fraction, Size } from './types';

/**
 * The pause in a digital video signal between two lines (counted in pixels) or between two pictures (counted in lines).
 * It has three parts, whose sum is the whole pause.
 */
export interface Blanking {
  /** The length of the part before the synchronisation pulse. */
  readonly frontPorch: number;
  /**
   * The length of the synchronisation pulse. A receiver that cannot tell the parts apart gives the whole pause here.
   */
  readonly sync: number;
  /** The length of the part after the synchronisation pulse. */
  readonly backPorch: number;
}

/**
 * The size and timing of a digital video (DV) signal, such as one that arrives over HDMI. `width` and `height` are
 * those of a whole frame, even if the signal is interlaced.
 */
export interface DvTimings extends Size {
  /** Whether each frame comes as two *fields*, each of which holds every other line. */
  readonly interlaced: boolean;
  /** Pixels a second, counting the pauses between lines and between frames as pixels too. */
  readonly pixelClock: number;
  /** The pause between two lines, in pixels. */
  readonly horizontal: Blanking;
  /** The pause between two frames, in lines. In an interlaced signal, it is the pause before the first field. */
  readonly vertical: Blanking;
  /** The pause before the second field, in lines. It counts only in an interlaced signal. */
  readonly secondField: Blanking;
  /** Which synchronisation pulses are positive, as the kernel's `V4L2_DV_*_POS_POL` bits. */
  readonly polarities: number;
  /** The standards that these timings belong to, as the kernel's `V4L2_DV_BT_STD_*` bits. */
  readonly standards: number;
  /** The kernel's `V4L2_DV_FL_*` bits. */
  readonly flags: number;
  /** The picture's aspect ratio, such as 16/9, or 0/0 if it is not given. */
  readonly pictureAspect: Fraction;
  /** The number of these timings in the CTA-861 standard (its Video Identification Code), or 0 if there is none. */
  readonly cea861Vic: number;
  /** The number of these timings in the HDMI standard, or 0 if there is none. */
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

/** Whether two timings have the same size and rate. A measured clock wanders a little, so rates may differ by 0.5%. */
export function sameTimings(a: DvTimings, b: DvTimings): boolean {
  const [first = 1, second = 1] = [a, b].map(intervalOfSignal).map((interval) => interval && toFrameRate(interval));
  const isSameShape = a.width === b.width && a.height === b.height && a.interlaced === b.interlaced;
  return isSameShape && Math.abs(first / second - 1) < 0.005;
}

export function showTimings(timings: DvTimings): string {
  const interval = intervalOfSignal(timings);
  return `${showSize(timings)}${timings.interlaced ? ' interlaced' : ''}${interval ? ` at ${showRate(interval)}` : ''}`;
}
