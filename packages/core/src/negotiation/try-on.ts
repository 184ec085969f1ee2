import type { Format } from '@rx-v4l2/ioctl';
import type { OperatorFunction } from 'rxjs';
import { portOf, type Target } from '../device/target';
import { pullOperator } from '../runtime/pull-operator';
import type { Candidate, Proposal } from './candidate';
import { trials } from './trials';

/**
 * An operator that asks the driver what it would make of each candidate, without changing the device. A driver may
 * adjust a format, so this emits the driver's answers, and only those that still meet the candidate's constraints.
 *
 * If the driver swaps the code, or changes a size that it had listed, the candidate's place in the order no longer
 * holds, so that answer is emitted after all the others. Candidates are tried one at a time, and the next trial waits
 * while {@link applyTo} works on an answer.
 *
 * If there were candidates and none passed, the result is an {@link OverconstrainedError}.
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
    for (let answer = yield* next(); answer; answer = yield* next()) emit(answer);
  });
}
