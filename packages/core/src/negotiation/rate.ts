import { settleInterval } from '../device/interval';
import { listedIntervals } from '../device/listed-intervals';
import type { Port } from '../device/port';
import { getTimings } from '../device/signal';
import { getStandard } from '../device/standard';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { intervalOfSignal } from '../values/dv-timings';
import { compareFractions, isKnown, toFrameInterval, toFrameRate } from '../values/fraction';
import { intervalOfStandard } from '../values/tv-standard';
import type { Fraction, Offer } from '../values/types';
import { blankingControls, readRateByBlanking, setRateByBlanking } from './blanking';
import { aim, isRequired, type Wishes } from './constraints';
import { nearestRate, USUAL_RATE } from './fit-interval';
import { RATE_SLACK, relativeGap } from './fitness';
import { checkLineLength } from './line-length';
import type { Rejections } from './rejections';

/** How a target's rate is set: by its frame interval, by a raw sensor's blanking, or by the sender of a signal. */
export type RateMethod = 'interval' | 'blanking' | 'signal';

function* signalInterval({ handle }: Port): Task<Fraction | undefined> {
  const timings = yield* ifAccepted(getTimings(handle));
  if (timings) return intervalOfSignal(timings);
  const standard = yield* ifAccepted(getStandard(handle));
  return standard && intervalOfStandard(standard);
}

/** The active interval, if the driver has one that means anything. */
export function* statedInterval(port: Port): Task<Fraction | undefined> {
  const stated = yield* ifAccepted(port.getInterval('active'));
  return stated && isKnown(stated) ? stated : undefined;
}

/** A mode that lists one rate runs at that, even if the driver has no way to read or set it. */
export function* onlyListedRate(port: Port, offer: Offer): Task<Fraction | undefined> {
  const [first, ...others] = yield* listedIntervals(port, offer);
  if (first?.type !== 'discrete' || !isKnown(first)) return undefined;
  const isOnly = others.every((other) => other.type === 'discrete' && compareFractions(first, other) === 0);
  return isOnly ? { numerator: first.numerator, denominator: first.denominator } : undefined;
}

/**
 * Finds out how a port's rate is set. Some raw sensors report an interval but list none: their driver only works it out
 * from the blanking, so for them the method is blanking.
 */
export function* rateMethod(port: Port): Task<RateMethod | undefined> {
  const hasInterval = Boolean(yield* ifAccepted(port.getInterval('active')));
  if (port.type === 'pad') {
    const active = hasInterval ? yield* ifAccepted(port.getFormat('active')) : undefined;
    const isListed = active && (yield* listedIntervals(port, active)).length > 0;
    if (!isListed && (yield* blankingControls(port.handle))) return 'blanking';
  }
  return hasInterval ? 'interval' : (yield* signalInterval(port)) && 'signal';
}

/** Whether an offer must be rejected because a rate is required and its own is unknown. If so, this records why. */
export function rejectsUnknownRate(rejections: Rejections, offer: Offer, wishes: Wishes): boolean {
  if (offer.interval || !isRequired(wishes.frameRate)) return false;
  rejections.add('frameRate', offer, wishes);
  rejections.note(
    'The driver does not tell its frame rate, so frameRate can be an ideal here, but cannot have a min, max or exact.',
  );
  return true;
}

const isNear = (interval: Fraction, rate: number): boolean => relativeGap(toFrameRate(interval), rate) <= RATE_SLACK;

/**
 * Whether a driver's interval is the rate that its blanking gives. Drivers round their rates to whole frames a second,
 * or take them from rough tables, so the two may differ by half a frame a second or by 2%.
 */
function agrees(interval: Fraction, byBlanking: Fraction): boolean {
  const [stated, computed] = [toFrameRate(interval), toFrameRate(byBlanking)];
  return Math.abs(stated - computed) <= Math.max(0.5, stated * 0.02);
}

/**
 * Sets the frame interval, and gives the one that the driver then reports. `listed` is the interval that was picked
 * from the driver's list. A sensor may list only its fastest rate and yet take any slower one, so on a pad, if the
 * listed rate is not the one wanted, the wanted rate is tried first.
 */
function* setInterval(port: Port, listed: Fraction | undefined, wishes: Wishes): Task<Fraction | undefined> {
  const current = yield* ifAccepted(port.getInterval('active'));
  const known = current && isKnown(current) ? current : undefined;
  if (!current && !listed) return undefined;
  const start = listed ?? known;
  const rate = wishes.frameRate && aim(wishes.frameRate, start ? toFrameRate(start) : USUAL_RATE);
  const set = function* (wanted: Fraction): Task<Fraction | undefined> {
    const answer = yield* ifAccepted(settleInterval(port, wanted));
    return answer && isKnown(answer) ? answer : undefined;
  };
  if (rate && (!listed || (port.type === 'pad' && !isNear(listed, rate)))) {
    const reached = yield* set(toFrameInterval(rate));
    if (!listed || (reached && nearestRate([reached, listed], rate, wishes) === reached)) return reached ?? known;
  }
  return (listed && (yield* set(listed))) ?? (known && (yield* port.getInterval('active')));
}

/**
 * Sets a sensor's rate. A sensor can have both a frame interval and blanking controls, and they can disagree. The
 * blanking is what the hardware runs by, so after setting the interval this checks the blanking and corrects it,
 * provided that the length of a line can be trusted (see line-length.ts).
 */
function* setSensorRate(port: Port, active: Offer, wishes: Wishes): Task<Fraction | undefined> {
  const { handle } = port;
  let interval = yield* setInterval(port, active.interval, wishes);
  const controls = yield* blankingControls(handle);
  const computed = controls && (yield* readRateByBlanking(handle, active, controls));
  if (!computed) return interval;
  const start = interval ?? active.interval ?? computed;
  const rate = aim(wishes.frameRate, toFrameRate(start));
  const isAgreed = interval !== undefined && agrees(interval, computed);
  // A listed interval that agrees with the blanking is enough. One that is not listed is only the driver's rounding of
  // the blanking, so then the blanking itself must be near the wanted rate too.
  if (interval && isAgreed && isNear(interval, rate) && (active.interval || isNear(computed, rate))) return interval;

  const line = yield* checkLineLength(port, { isDoubted: interval !== undefined && !isAgreed, maySwitch: true });
  if (line.switched) interval = yield* setInterval(port, active.interval, wishes);
  if (!line.isKnown) return interval;
  const isOwnChoice = !wishes.frameRate && !active.interval;
  const reached = yield* setRateByBlanking(
    handle,
    active,
    isOwnChoice ? {} : { frameRate: { ...wishes.frameRate, ideal: rate } },
    // A switch of mode makes the driver work out the controls' ranges again, so then they must be queried afresh.
    line.switched ? undefined : controls,
  );
  // If the blanking now agrees with a listed interval, report that: 30 fps, as the driver lists it, and not 30.01.
  return interval && active.interval && reached && isNear(interval, rate) && agrees(interval, reached)
    ? interval
    : reached;
}

/**
 * Sets the frame rate, and gives the rate that results if that can be known. Call it after setting the format, because
 * a new format can reset the rate, and decides which rates are possible.
 */
export function* setRate(port: Port, active: Offer, wishes: Wishes): Task<Fraction | undefined> {
  const set = port.type === 'pad' ? setSensorRate(port, active, wishes) : setInterval(port, active.interval, wishes);
  return (yield* set) ?? (yield* signalInterval(port)) ?? (yield* onlyListedRate(port, active));
}

/** The rate that a format is running at, if that can be known without touching anything. */
export function* readRate(port: Port, active: Offer): Task<Fraction | undefined> {
  const interval = yield* statedInterval(port);
  const computed = port.type === 'pad' ? yield* readRateByBlanking(port.handle, active) : undefined;
  if (!computed) return interval ?? (yield* signalInterval(port)) ?? (yield* onlyListedRate(port, active));
  if (interval && agrees(interval, computed)) return interval;
  const line = yield* checkLineLength(port, { isDoubted: interval !== undefined, maySwitch: false });
  return line.isKnown ? computed : undefined;
}
