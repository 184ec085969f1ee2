// A raw sensor has no frame interval to set. It sends pixels at a steady rate, and pauses after each line and after
// each frame. The pauses are called blanking, and their lengths are controls: HBLANK in pixels, and VBLANK in lines. So
// its frame rate is PIXEL_RATE / ((width + HBLANK) * (height + VBLANK)), and longer pauses give a lower rate.
import { constants } from '@rx-v4l2/ioctl';
import { queryControl } from '../device/control-list';
import type { Control } from '../device/control-values';
import { getControls, setControl } from '../device/controls';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { toFraction, toFrameRate } from '../values/fraction';
import { clamp } from '../values/numbers';
import type { Fraction, Size } from '../values/types';
import { aim, type Wishes } from './constraints';
import { nearestRate } from './fit-interval';

type Controls = Record<'pixelRate' | 'horizontal' | 'vertical', Control>;
type Timing = Record<keyof Controls, number>;

export function* blankingControls(handle: Handle): Task<Controls | undefined> {
  const pixelRate = yield* queryControl(handle, constants.V4L2_CID_PIXEL_RATE);
  const horizontal = pixelRate && (yield* queryControl(handle, constants.V4L2_CID_HBLANK));
  const vertical = horizontal && (yield* queryControl(handle, constants.V4L2_CID_VBLANK));
  return pixelRate && horizontal && vertical && { pixelRate, horizontal, vertical };
}

function* readTiming(handle: Handle, controls: Controls): Task<Timing> {
  const values = yield* getControls(handle, [controls.pixelRate, controls.horizontal, controls.vertical]);
  const [pixelRate = 0, horizontal = 0, vertical = 0] = values.map((value) => Number(value ?? NaN));
  return { pixelRate, horizontal, vertical };
}

function intervalOf({ width, height }: Size, { pixelRate, horizontal, vertical }: Timing): Fraction | undefined {
  const [line, lines] = [width + horizontal, height + vertical];
  return pixelRate > 0 && line > 0 && lines > 0
    ? toFraction(BigInt(line) * BigInt(lines), BigInt(pixelRate))
    : undefined;
}

/** The values that a control can take on either side of `wanted`. */
function settable(control: Control, current: number, wanted: number): number[] {
  if (control.flags.includes('read-only')) return [current];
  const [min, max, step] = [Number(control.min), Number(control.max), Number(control.step) || 1];
  const k = clamp((wanted - min) / step, 0, Math.floor((max - min) / step));
  return [min + Math.floor(k) * step, min + Math.ceil(k) * step];
}

/**
 * Chooses the blanking for a rate. It changes the horizontal blanking only if the vertical cannot reach the rate,
 * because a sensor counts its exposure in lines, so another length of line would also change the picture's brightness.
 */
function chooseTiming(size: Size, controls: Controls, now: Timing, rate: number, wishes: Wishes): Timing {
  const pixels = now.pixelRate / rate;
  const lines = (horizontal: number): number => pixels / (size.width + horizontal) - size.height;
  const verticals = (horizontal: number): number[] => settable(controls.vertical, now.vertical, lines(horizontal));
  const [reached = now.vertical] = verticals(now.horizontal);
  const runsOut = Math.abs(reached - lines(now.horizontal)) > Number(controls.vertical.step);
  const horizontals = runsOut
    ? settable(controls.horizontal, now.horizontal, pixels / (size.height + reached) - size.width)
    : [now.horizontal];
  const options = horizontals.flatMap((horizontal) =>
    verticals(horizontal).flatMap((vertical) => {
      const timing = { ...now, horizontal, vertical };
      const interval = intervalOf(size, timing);
      return interval ? [{ ...interval, timing }] : [];
    }),
  );
  return nearestRate(options, rate, wishes)?.timing ?? now;
}

/**
 * Comes as near to the wished rate as the active mode can, and gives the rate that results. A caller that has queried
 * the controls since the mode was last set can pass them as `known`, which saves querying them again.
 */
export function* setRateByBlanking(
  handle: Handle,
  size: Size,
  wishes: Wishes,
  known?: Controls,
): Task<Fraction | undefined> {
  const controls = known ?? (yield* blankingControls(handle));
  if (!controls) return undefined;
  const now = yield* readTiming(handle, controls);
  const current = intervalOf(size, now);
  if (!current || !wishes.frameRate) return current;
  const rate = aim(wishes.frameRate, toFrameRate(current));
  if (rate === toFrameRate(current)) return current;
  const timing = chooseTiming(size, controls, now, rate, wishes);
  if (timing.horizontal !== now.horizontal) yield* setControl(handle, controls.horizontal, timing.horizontal);
  if (timing.vertical !== now.vertical) yield* setControl(handle, controls.vertical, timing.vertical);
  return intervalOf(size, yield* readTiming(handle, controls));
}

/** The rate of the active mode as it is now. */
export function* readRateByBlanking(handle: Handle, size: Size, known?: Controls): Task<Fraction | undefined> {
  const controls = known ?? (yield* blankingControls(handle));
  return controls && intervalOf(size, yield* readTiming(handle, controls));
}

/**
 * Gives a function that estimates the highest frame rate at any size. The controls describe only the active mode, and
 * trying another mode does not update them. So this assumes that every mode has the same pixel rate, line length and
 * least vertical blanking as the active one.
 */
export function* topRateEstimator(handle: Handle, active: Size): Task<((size: Size) => number) | undefined> {
  const controls = yield* blankingControls(handle);
  if (!controls) return undefined;
  const now = yield* readTiming(handle, controls);
  const [horizontal = 0] = settable(controls.horizontal, now.horizontal, 0);
  const [vertical = 0] = settable(controls.vertical, now.vertical, 0);
  const line = active.width + horizontal;
  if (!(now.pixelRate > 0)) return undefined;
  return ({ width, height }) => now.pixelRate / (Math.max(line, width) * (height + vertical));
}
