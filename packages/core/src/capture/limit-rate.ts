import { defer, filter, type MonoTypeOperatorFunction } from 'rxjs';
import { show } from '../values/arguments';

/** Evenly spaced moments, each of which is given to the frame that is nearest to it. */
class Beat {
  private due: number | undefined;
  private previous = -Infinity;
  private previousGap = Infinity;

  constructor(private readonly period: number) {}

  /** Call it for every frame. One that is not `usable` only shows how fast they come. */
  takes(timestamp: number, usable: boolean): boolean {
    const { period } = this;
    const gap = Math.abs(timestamp - this.previous);
    // The lesser of two gaps, so that a pause is not mistaken for the camera's rate.
    const step = Math.min(gap, this.previousGap, period);
    this.previous = timestamp;
    this.previousGap = gap;
    if (!usable) return false;

    const due = this.due ?? timestamp;
    const lateness = timestamp - due;
    const clockWentBack = lateness < -2 * period;
    if (lateness < -step / 2 && !clockWentBack) return false;
    // Moments that were missed are not made up for, which would be a burst.
    const startsOver = clockWentBack || lateness > Math.max(step, period / 2);
    this.due = (startsOver ? timestamp : due) + period;
    return true;
  }
}

/**
 * Passes `fps` frames a second, evenly spaced by their timestamps, and drops the rest. It takes pictures too. Nothing is
 * delayed or repeated, so a slower source passes whole. After a gap, or a clock that starts again, it carries on from the
 * next frame.
 *
 * In H.264 and the like a frame needs those before it, so a drop lasts until the next keyframe.
 *
 * @param fps - Frames a second. It may be a fraction: 0.1 is one frame in ten seconds.
 *
 * @example
 * ```ts
 * import { camera, limitRate } from '@rx-v4l2/core';
 *
 * camera()
 *   .pipe(limitRate(5))
 *   .subscribe(({ timestamp }) => console.log(timestamp));
 * ```
 */
export function limitRate<T extends { readonly timestamp: number; readonly keyframe?: boolean }>(
  fps: number,
): MonoTypeOperatorFunction<T> {
  const rule = `fps must be a number above 0, not ${show(fps)}`;
  if (typeof fps !== 'number') throw new TypeError(rule);
  if (!(fps > 0 && Number.isFinite(fps))) throw new RangeError(rule);

  return (source) =>
    defer(() => {
      const beat = new Beat(1000 / fps);
      let passedLast = true;
      return source.pipe(
        filter((frame) => {
          if (!Number.isFinite(frame?.timestamp)) {
            throw new TypeError(`limitRate needs frames or pictures with a timestamp, not ${show(frame)}`);
          }
          passedLast = beat.takes(frame.timestamp, passedLast || frame.keyframe !== false);
          return passedLast;
        }),
      );
    });
}
