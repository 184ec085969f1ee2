import { settleInterval } from '../device/interval';
import type { Port } from '../device/port';
import { ifAccepted, ifSupported } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { isKnown, toFrameInterval, toFrameRate } from '../values/fraction';
import type { Fraction, Offer } from '../values/types';
import { blankingControls, setRateByBlanking } from './blanking';
import { aim, isRequired, type Wishes } from './constraints';
import { USUAL_RATE } from './fit-interval';
import type { Misses } from './misses';

/** How a target's rate is set, if it can be at all. */
export function* rateMethod(port: Port): Task<'interval' | 'blanking' | undefined> {
  if (yield* ifAccepted(port.getInterval('active'))) return 'interval';
  return port.type === 'pad' && (yield* blankingControls(port.handle)) ? 'blanking' : undefined;
}

/** Whether a required rate cannot be promised, because nothing says what the rate is. If so, it is remembered. */
export function rejectsUnknownRate(misses: Misses, offer: Offer, wishes: Wishes): boolean {
  if (offer.interval || !isRequired(wishes.frameRate)) return false;
  misses.add('frameRate', offer, wishes);
  misses.note('The driver does not tell its frame rate, so a rate can be an ideal here but not required.');
  return true;
}

/**
 * Sets the rate of the format that has just become active, and gives the rate that results. It must come second,
 * because a format resets the rate or makes it impossible.
 */
export function* setRate(port: Port, active: Offer, wishes: Wishes): Task<Fraction | undefined> {
  const current = yield* ifAccepted(port.getInterval('active'));
  const known = current && isKnown(current) ? current : undefined;
  if (current || active.interval) {
    const wished = wishes.frameRate && toFrameInterval(aim(wishes.frameRate, known ? toFrameRate(known) : USUAL_RATE));
    const wanted = active.interval ?? wished;
    const answer = wanted && (yield* ifSupported(settleInterval(port, wanted)));
    if (answer && isKnown(answer)) return answer;
    if (known) return known;
  }
  const asked = active.interval && !wishes.frameRate ? { frameRate: { ideal: toFrameRate(active.interval) } } : wishes;
  return port.type === 'pad' ? yield* setRateByBlanking(port.handle, active, asked) : undefined;
}
