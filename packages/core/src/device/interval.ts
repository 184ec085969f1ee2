import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { compareFractions, isKnown, toFraction } from '../values/fraction';
import type { Fraction } from '../values/types';
import type { Port } from './port';

/**
 * Sets the active interval so that reading it gives the same. A driver may skip a set that matches the rate it has
 * fallen back to, and go on reporting the interval of an earlier size; going by way of another rate cures that.
 */
export function* settleInterval(port: Port, interval: Fraction): Task<Fraction> {
  const answer = yield* port.setInterval(interval, 'active');
  const reported = yield* ifAccepted(port.getInterval('active'));
  if (!reported || !isKnown(answer) || compareFractions(reported, answer) === 0) return answer;
  yield* ifAccepted(port.setInterval(toFraction(2n * BigInt(answer.numerator), BigInt(answer.denominator)), 'active'));
  return yield* port.setInterval(interval, 'active');
}
