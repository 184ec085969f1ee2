// The terms of the rank that a plan has.
import type { Code } from '@rx-v4l2/ioctl';
import { isCoarse } from '../../formats/preference';
import { familyOf } from '../../formats/traits';
import { aim, constraintNames, highest, isRequired, lowest, type Wishes } from '../../negotiation/constraints';
import { USUAL_RATE } from '../../negotiation/fit-interval';
import { USUAL_SIZE } from '../../negotiation/fit-size';
import { codeDistance, fromIdeal, RATE_SLACK, rateDistance } from '../../negotiation/fitness';
import { relativeGap, sizeDistance, unmet } from '../../negotiation/fitness';
import { frameTimeOf, rankOfFormat, type Goal, type Rank } from '../../negotiation/rank';
import { measure } from '../../negotiation/rejections';
import { toFrameRate } from '../../values/fraction';
import { clamp } from '../../values/numbers';
import type { Offer, Size } from '../../values/types';
import type { ModeRate } from '../survey/source-survey';
import { shapeGap } from './framing';

export const UNMET_CODE = constraintNames.length;
/** After all that meets the request, and before all that is known not to. */
export const UNMET_PERHAPS = 0.5;

/** What a plan delivers, or is expected to. */
export interface Outcome extends Size {
  readonly code: Code;
  /** It ends at a video node, not at a pad. */
  readonly isStored: boolean;
  /** It began as RGB at a digital video receiver. Drivers disagree on the order of its bytes, and some swap red and blue. */
  readonly isReceivedRgb: boolean;
  /** Absent until the driver has been asked. */
  readonly rate?: ModeRate;
  /** The source can neither tell nor set its rate. */
  readonly hasNoRate: boolean;
  /** The part of the source's picture that is used, in its pixels. */
  readonly used: Size;
  /** How much of the sensor that is, from 0 to 1. */
  readonly share: number;
  readonly conversions: number;
  readonly linkChanges: number;
  readonly isAssumed: boolean;
  readonly isUnwoven: boolean;
}

export const offerOf = ({ code, width, height, rate }: Outcome): Offer => ({
  code,
  width,
  height,
  ...(rate?.interval && { interval: rate.interval }),
});

export function unmetBy(outcome: Outcome, wishes: Wishes): ReturnType<typeof unmet> {
  return (
    unmet(offerOf(outcome), wishes) ?? (isRequired(wishes.frameRate) && outcome.hasNoRate ? 'frameRate' : undefined)
  );
}

/** Whether the first thing wrong with it is a side that is too long. */
export function isTooLarge(outcome: Outcome, wishes: Wishes): boolean {
  const failed = unmetBy(outcome, wishes);
  return (failed === 'width' || failed === 'height') && outcome[failed] > highest(wishes[failed]);
}

const RAWNESS: Partial<Record<string, number>> = { grey: 3, bayer: 4, compressed: 5 };

function rawnessOf({ code, isStored, isReceivedRgb }: Outcome, wishes: Wishes): number {
  if (!isStored || (wishes.code && codeDistance(code, wishes) === 0)) return 0;
  return RAWNESS[familyOf(code)] ?? (isCoarse(code) ? 2 : Number(isReceivedRgb));
}

function expectedRateDistance({ rate, hasNoRate }: Outcome, wishes: Wishes): number {
  if (!rate && !hasNoRate) return 0;
  if (rate?.interval || rate?.top === undefined) return rateDistance(rate?.interval, wishes);
  return fromIdeal(Math.min(aim(wishes.frameRate, rate.top), rate.top), wishes.frameRate);
}

export function rankOf(outcome: Outcome, goal: Goal): Rank {
  const { wishes } = goal;
  const { code, width, height, used, rate } = outcome;
  const offer = offerOf(outcome);
  const failed = unmetBy(outcome, wishes);
  const gapOf = (name: (typeof constraintNames)[number] | undefined): number => {
    if (!failed || name === undefined || name === 'code' || (name === 'frameRate' && !offer.interval)) return 0;
    const value = measure(offer, name);
    return relativeGap(value, clamp(value, lowest(wishes[name]), highest(wishes[name])));
  };
  const top = rate?.top ?? Infinity;
  const percent = (ratio: number): number => Math.round(100 * Math.abs(Math.log(ratio) || 0));
  // V8 is slow to add many terms to an object that was spread, and this runs for every option of a search.
  const { preference, smallness, codeOrder } = rankOfFormat(goal, code, outcome);
  return {
    preference,
    smallness,
    codeOrder,
    unmet: failed ? UNMET_CODE - constraintNames.indexOf(failed) : 0,
    gap: gapOf(failed),
    allGaps: constraintNames.reduce((sum, name) => sum + gapOf(name), 0),
    rateDoubt: offer.interval ? 0 : Math.max(lowest(wishes.frameRate) * (1 - RATE_SLACK) - top, 0),
    distance: codeDistance(code, wishes) + sizeDistance(outcome, wishes) + expectedRateDistance(outcome, wishes),
    frameTime: rate ? frameTimeOf(goal, rate.interval ? toFrameRate(rate.interval) : rate.top) : 0,
    assumed: Number(outcome.isAssumed),
    linkChanges: outcome.linkChanges,
    unwoven: Number(outcome.isUnwoven),
    upscaled: Math.max(Math.floor(100 * Math.log(Math.max(width / used.width, height / used.height))) || 0, 0),
    stretch: Math.floor(100 * shapeGap(used, outcome)),
    slowness: wishes.frameRate ? 0 : Math.max(Math.round(USUAL_RATE - top), 0),
    unseen: Math.round(50 * (1 - outcome.share)),
    conversions: outcome.conversions,
    rawness: rawnessOf(outcome, wishes),
    scaling: percent((width * height) / (used.width * used.height)),
    oddSize: wishes.width || wishes.height ? 0 : percent((width * height) / (USUAL_SIZE.width * USUAL_SIZE.height)),
  };
}
