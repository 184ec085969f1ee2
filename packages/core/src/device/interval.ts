import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { compareFractions, isKnown, toFraction } from '../values/fraction';
import type { Fraction } from '../values/types';
import type { Port } from './port';

/**
 * Sets the active frame interval, and makes sure that reading it back gives the same.
 *
 * After a change of size, a driver such as ov5640 may fall back to another rate but go on reporting the old one. It
 * then ignores a request for the rate that it fell back to, as no change, so the report stays wrong. If that happens,
 * this sets half the rate first, which makes the second request a real change.
 */
export function* settleInterval(port: Port, interval: Fraction): Task<Fraction> {
  const answer = yield* port.setInterval(interval, 'active');
  const reported = yield* ifAccepted(port.getInterval('active'));
  if (!reported || !isKnown(answer) || compareFractions(reported, answer) === 0) return answer;
  yield* ifAccepted(port.setInterval(toFraction(2n * BigInt(answer.numerator), BigInt(answer.denominator)), 'active'));
  return yield* port.setInterval(interval, 'active');
}
