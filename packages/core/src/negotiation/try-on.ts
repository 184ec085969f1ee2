import type { Format } from '@rx-v4l2/ioctl';
import type { OperatorFunction } from 'rxjs';
import { portOf, type Target } from '../device/target';
import { pullOperator } from '../runtime/pull-operator';
import type { Candidate, Proposal } from './candidate';
import { trials } from './trials';

/**
 * Tries each candidate on the driver, one at a time, and emits the answers that still meet its constraints. The device
 * does not change. An answer with another code than was asked, or another size than was listed, is held back to the
 * end. While `applyTo` works on a candidate, the next trial waits.
 *
 * If candidates came and none survived, the result is an `OverconstrainedError`.
 *
 * @example
 * ```ts
 * import { matching, tryOn, withSubdev } from '@rx-v4l2/core';
 *
 * withSubdev('/dev/v4l-subdev0', (sensor) => {
 *   const pad = sensor.pad(0);
 *   return pad.modes().pipe(matching({ width: 1281, height: 721 }), tryOn(pad));
 * }).subscribe(({ width, height }) => console.log(width, height)); // 1280 720, on a driver that rounds
 * ```
 */
export function tryOn(target: Target): OperatorFunction<Proposal, Candidate & Format> {
  const { scope, open } = portOf(target);
  return pullOperator(scope, function* (input, emit) {
    const next = trials(yield* open(), input.next);
    for (let answer; (answer = yield* next());) emit(answer);
  });
}
