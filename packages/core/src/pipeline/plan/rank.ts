// What makes one plan better than another.
import type { Code } from '@rx-v4l2/ioctl';
import { noPreference } from '../../formats/preference';
import { familyOf } from '../../formats/traits';
import { aim, clamp, constraintNames, highest, lowest, type Wishes } from '../../negotiation/constraints';
import { USUAL_RATE } from '../../negotiation/fit-interval';
import { USUAL_SIZE } from '../../negotiation/fit-size';
import { codeDistance, codeRank, fromIdeal, RATE_SLACK, rateDistance } from '../../negotiation/fitness';
import { relativeGap, sizeDistance, unmet } from '../../negotiation/fitness';
import { measure } from '../../negotiation/rejections';
import type { Offer, Size } from '../../values/types';
import type { ModeRate } from '../survey/source-survey';
import { shapeGap } from './framing';

/** Lower is better. A term counts only between plans that are equal in all those before it. */
const TERMS = [
  /** 0 if all that is required is met. Otherwise the earlier the constraint that fails, the more. */
  'unmet',
  /** How far it is from the constraint that fails, and then from all the required ones. */
  'gap',
  'allGaps',
  /** How far a raw sensor's mode is expected to fall short of a required rate. Only applying it can tell for sure. */
  'rateShortfall',
  /** How little use its pixel format is to `camera`, which wants a picture. */
  'preference',
  /** The W3C fitness distance from the ideals. */
  'distance',
  /** The code's place in the caller's order. */
  'codeOrder',
  /** How many links and routing tables it changes. */
  'linkChanges',
  /** By how many percent it is larger than what the sensor gave it. */
  'upscaled',
  /** By how many percent it distorts the picture. */
  'stretch',
  /** With no rate asked for: by how many frames a second its mode falls short of 30. */
  'slowness',
  /** How much of the sensor it leaves out, in steps of 2%. */
  'unseen',
  /** In memory, with no code asked for: colour before grey, before Bayer data, before compressed data. */
  'rawness',
  /** How much the blocks alter the data. */
  'conversions',
  /** How far it scales. */
  'scaling',
  /** How far it is from the size that browsers pick. */
  'oddSize',
] as const;

export type Rank = Readonly<Record<(typeof TERMS)[number], number>>;

/** A term that is not known yet counts as its best, so unfinished work ranks as the best that it could become. */
export const termsOf = (rank: Partial<Rank>): number[] => TERMS.map((term) => rank[term] ?? 0);

export function compareRanks(a: Partial<Rank>, b: Partial<Rank>): number {
  const term = TERMS.find((one) => (a[one] ?? 0) !== (b[one] ?? 0));
  return term ? (a[term] ?? 0) - (b[term] ?? 0) : 0;
}

export const UNMET_CODE = constraintNames.length;

/** What a plan delivers, or is expected to. */
export interface Outcome extends Size {
  readonly code: Code;
  /** It ends at a video node, not at a pad. */
  readonly isStored: boolean;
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
}

export const offerOf = ({ code, width, height, rate }: Outcome): Offer => ({
  code,
  width,
  height,
  ...(rate?.interval && { interval: rate.interval }),
});

export function unmetBy(outcome: Outcome, wishes: Wishes): ReturnType<typeof unmet> {
  const needsRate = lowest(wishes.frameRate) > 0 || highest(wishes.frameRate) < Infinity;
  return unmet(offerOf(outcome), wishes) ?? (needsRate && outcome.hasNoRate ? 'frameRate' : undefined);
}

const RAWNESS: Partial<Record<string, number>> = { grey: 1, bayer: 2, compressed: 3 };

function expectedRateDistance({ rate, hasNoRate }: Outcome, wishes: Wishes): number {
  if (!rate && !hasNoRate) return 0;
  if (rate?.interval || rate?.top === undefined) return rateDistance(rate?.interval, wishes);
  return fromIdeal(Math.min(aim(wishes.frameRate, rate.top), rate.top), wishes.frameRate);
}

export function rankOf(outcome: Outcome, wishes: Wishes, preference = noPreference): Rank {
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
  return {
    unmet: failed ? UNMET_CODE - constraintNames.indexOf(failed) : 0,
    gap: gapOf(failed),
    allGaps: constraintNames.reduce((sum, name) => sum + gapOf(name), 0),
    rateShortfall: offer.interval ? 0 : Math.max(lowest(wishes.frameRate) * (1 - RATE_SLACK) - top, 0),
    preference: preference(code),
    distance: codeDistance(code, wishes) + sizeDistance(outcome, wishes) + expectedRateDistance(outcome, wishes),
    codeOrder: codeRank(code, wishes),
    linkChanges: outcome.linkChanges,
    upscaled: Math.max(Math.floor(100 * Math.log(Math.max(width / used.width, height / used.height))) || 0, 0),
    stretch: Math.floor(100 * shapeGap(used, outcome)),
    slowness: wishes.frameRate ? 0 : Math.max(Math.round(USUAL_RATE - top), 0),
    unseen: Math.round(50 * (1 - outcome.share)),
    conversions: outcome.conversions,
    rawness:
      !outcome.isStored || (wishes.code && codeDistance(code, wishes) === 0) ? 0 : (RAWNESS[familyOf(code)] ?? 0),
    scaling: percent((width * height) / (used.width * used.height)),
    oddSize: wishes.width || wishes.height ? 0 : percent((width * height) / (USUAL_SIZE.width * USUAL_SIZE.height)),
  };
}
