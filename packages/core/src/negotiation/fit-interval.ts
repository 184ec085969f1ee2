import { compareFractions, isKnown, toFraction, toFrameInterval, toFrameRate } from '../values/fraction';
import type { Fraction, FrameInterval } from '../values/types';
import { aim, type Wishes } from './constraints';
import { allowsRate, relativeGap } from './fitness';

/** What browsers pick when nothing is asked for. */
export const USUAL_RATE = 30;

/** The points of `min + k * step` on either side of `wanted`. */
function gridPoints(min: Fraction, step: Fraction, wanted: Fraction): Fraction[] {
  const seconds = ({ numerator, denominator }: Fraction): number => numerator / denominator;
  const below = Math.floor((seconds(wanted) - seconds(min)) / seconds(step));
  return [below, below + 1].map((k) =>
    toFraction(
      BigInt(min.numerator) * BigInt(step.denominator) + BigInt(k) * BigInt(step.numerator) * BigInt(min.denominator),
      BigInt(min.denominator) * BigInt(step.denominator),
    ),
  );
}

/** Of some intervals, the nearest to `rate` among those that the wishes allow, or else among all. */
export function nearestRate<T extends Fraction>(intervals: readonly T[], rate: number, wishes: Wishes): T | undefined {
  const score = (interval: T): number =>
    Number(!allowsRate(interval, wishes)) + relativeGap(toFrameRate(interval), rate);
  return intervals.toSorted((a, b) => score(a) - score(b))[0];
}

/** The interval on offer that comes nearest to the wishes. From a span, none is chosen unless a rate was asked for. */
export function fitInterval(offer: FrameInterval | undefined, wishes: Wishes): Fraction | undefined {
  if (offer?.type === 'discrete') {
    return isKnown(offer) ? { numerator: offer.numerator, denominator: offer.denominator } : undefined;
  }
  if (!offer || !wishes.frameRate || !isKnown(offer.min) || !isKnown(offer.max)) return undefined;
  const { min, max, step } = offer;
  const rate = aim(wishes.frameRate, USUAL_RATE);
  const wanted = toFrameInterval(rate);
  if (compareFractions(wanted, min) <= 0) return min;
  const bounded = compareFractions(wanted, max) < 0 ? wanted : max;
  if (offer.type === 'continuous' || !isKnown(step)) return bounded;
  const points = gridPoints(min, step, bounded).filter((point) => compareFractions(point, max) <= 0);
  return nearestRate(points, rate, wishes) ?? min;
}

/** How far an offer's rate is from 30 frames a second, to break ties. A rate that is not known counts as no gap. */
export function gapFromUsualRate(chosen: Fraction | undefined, offer: FrameInterval | undefined): number {
  const interval = chosen ?? fitInterval(offer, { frameRate: { ideal: USUAL_RATE } });
  return interval ? relativeGap(toFrameRate(interval), USUAL_RATE) : 0;
}
