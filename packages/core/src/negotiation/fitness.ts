// The fitness distance of W3C Media Capture and Streams, section 11.
import { codeValue, type Code } from '@rx-v4l2/ioctl';
import type { ConstraintName } from '../errors/overconstrained-error';
import { toFrameRate } from '../values/fraction';
import type { Fraction, Offer, Size } from '../values/types';
import { codesOf, highest, lowest, type NumberRange, type Wishes } from './constraints';

export const RATE_SLACK = 0.002;
// The specification rounds aspect ratios to ten places.
const RATIO_SLACK = 1e-10;

export const relativeGap = (a: number, b: number): number => (a === b ? 0 : Math.abs(a - b) / Math.max(a, b));

export const fromIdeal = (value: number, range?: NumberRange): number =>
  range?.ideal === undefined ? 0 : relativeGap(value, range.ideal);

const within = (value: number, range: NumberRange | undefined, slack = 0): boolean =>
  value >= lowest(range) * (1 - slack) && value <= highest(range) * (1 + slack);

const placeIn = (list: readonly Code[], code: Code): number =>
  list.findIndex((one) => codeValue(one) === codeValue(code));

export const allowsCode = (code: Code, wishes: Wishes): boolean =>
  !wishes.code?.exact || placeIn(wishes.code.exact, code) >= 0;

export const allowsRate = (interval: Fraction, wishes: Wishes): boolean =>
  within(toFrameRate(interval), wishes.frameRate, RATE_SLACK);

export function unmetBySize({ width, height }: Size, wishes: Wishes): ConstraintName | undefined {
  if (!within(width, wishes.width)) return 'width';
  if (!within(height, wishes.height)) return 'height';
  return !wishes.aspectRatio || within(width / height, wishes.aspectRatio, RATIO_SLACK) ? undefined : 'aspectRatio';
}

/** The first required constraint that an offer breaks. An unknown rate breaks none: it is checked when applying. */
export function unmet(offer: Offer, wishes: Wishes): ConstraintName | undefined {
  if (!allowsCode(offer.code, wishes)) return 'code';
  return (
    unmetBySize(offer, wishes) ?? (offer.interval && !allowsRate(offer.interval, wishes) ? 'frameRate' : undefined)
  );
}

export const codeDistance = (code: Code, wishes: Wishes): number =>
  wishes.code?.ideal && placeIn(wishes.code.ideal, code) < 0 ? 1 : 0;

export const sizeDistance = ({ width, height }: Size, wishes: Wishes): number =>
  fromIdeal(width, wishes.width) +
  fromIdeal(height, wishes.height) +
  fromIdeal(width / (height || 1), wishes.aspectRatio);

export function rateDistance(interval: Fraction | undefined, { frameRate }: Wishes): number {
  if (interval) return fromIdeal(toFrameRate(interval), frameRate);
  return frameRate?.ideal === undefined ? 0 : 1;
}

export const distance = (offer: Offer, wishes: Wishes): number =>
  codeDistance(offer.code, wishes) + sizeDistance(offer, wishes) + rateDistance(offer.interval, wishes);

/** A code's place in the order of preference. Codes that were not named share the last. */
export function codeRank(code: Code, wishes: Wishes): number {
  if (!wishes.code) return 0;
  const codes = codesOf(wishes);
  const place = placeIn(codes, code);
  return place < 0 ? codes.length : place;
}
