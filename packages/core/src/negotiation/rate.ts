import { settleInterval } from '../device/interval';
import type { Port } from '../device/port';
import { getTimings } from '../device/signal';
import { ifAccepted, ifSupported } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { intervalOfSignal } from '../values/dv-timings';
import { isKnown, toFrameInterval, toFrameRate } from '../values/fraction';
import type { Fraction, Offer } from '../values/types';
import { blankingControls, setRateByBlanking } from './blanking';
import { aim, isRequired, type Wishes } from './constraints';
import { USUAL_RATE } from './fit-interval';
import type { Rejections } from './rejections';

/** How a target's rate is set: by its frame interval, by a raw sensor's blanking, or by the sender of a signal. */
export type RateMethod = 'interval' | 'blanking' | 'signal';

function* signalInterval({ handle }: Port): Task<Fraction | undefined> {
  const timings = yield* ifAccepted(getTimings(handle));
  return timings && intervalOfSignal(timings);
}

export function* rateMethod(port: Port): Task<RateMethod | undefined> {
  if (yield* ifAccepted(port.getInterval('active'))) return 'interval';
  if (port.type === 'pad' && (yield* blankingControls(port.handle))) return 'blanking';
  return (yield* signalInterval(port)) && 'signal';
}

/** Whether a required rate cannot be promised, because nothing says what the rate is. If so, it is remembered. */
export function rejectsUnknownRate(rejections: Rejections, offer: Offer, wishes: Wishes): boolean {
  if (offer.interval || !isRequired(wishes.frameRate)) return false;
  rejections.add('frameRate', offer, wishes);
  rejections.note('The driver does not tell its frame rate, so a rate can be an ideal here but not required.');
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
  const byBlanking = port.type === 'pad' ? yield* setRateByBlanking(port.handle, active, asked) : undefined;
  return byBlanking ?? (yield* signalInterval(port));
}
