// The one order of offers. Negotiation, `carryTo`, the planner and `camera` each fill in the terms that they know.
import { codeValue, type Code } from '@rx-v4l2/ioctl';
import { pictureFirst } from '../formats/preference';
import type { Size } from '../values/types';
import { codesOf, longestSides, MOST, type Wishes } from './constraints';
import { codeDistance, codeRank, sizeDistance } from './fitness';

/** What a search is for. */
export interface Goal {
  readonly wishes: Wishes;
  /** It is for `camera`, to which a format that makes a picture matters more than any ideal. */
  readonly wantsPicture?: boolean;
  /** Where nothing else decides, a driver's first format is taken only if it is neither tiny nor coarse. */
  readonly avoidsPoorDefaults?: boolean;
}

/** Lower is better. A term counts only between offers that are equal in all those before it. */
const TERMS = [
  /** 0 if all that is required is met. Otherwise the earlier the constraint that fails, the more. */
  'unmet',
  /** How far it is from the constraint that fails, and then from all the required ones. */
  'gap',
  'allGaps',
  /** How far a sensor's mode is expected to miss a required rate. Only applying it can tell for sure. */
  'rateDoubt',
  /** How little use its pixel format is to someone who wants a picture. */
  'preference',
  /** The W3C fitness distance from the ideals. */
  'distance',
  /** For `'max'`: how small it is, and then how long each frame lasts. */
  'smallness',
  'frameTime',
  /** The code's place in the caller's order. */
  'codeOrder',
  /** It leans on a guess, where a driver's trials show nothing. */
  'assumed',
  /** For a video node alone: it cannot store what the pad before it sends, or would need another size from that. */
  'unsuitedCode',
  'unsuitedSize',
  /** For a node or a pad alone: how far its rate is from 30 frames a second. */
  'oddRate',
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
  /** It leaves the fields of an interlaced picture apart. */
  'unwoven',
  /** In memory, with no code asked for: good colour before coarse or doubtful RGB, grey, Bayer data, compressed data. */
  'rawness',
  /** How much the blocks alter the data. */
  'conversions',
  /** How far it scales. */
  'scaling',
  /** How far it is from the size that browsers pick. */
  'oddSize',
] as const;

/** A term that is not known yet counts as its best, so unfinished work ranks as the best that it could become. */
export type Rank = Readonly<Partial<Record<(typeof TERMS)[number], number>>>;

export const termsOf = (rank: Rank): number[] => TERMS.map((term) => rank[term] ?? 0);

export function compareRanks(a: Rank, b: Rank): number {
  const term = TERMS.find((one) => (a[one] ?? 0) !== (b[one] ?? 0));
  return term ? (a[term] ?? 0) - (b[term] ?? 0) : 0;
}

/** The terms that follow from a code and, if it is known, a size. */
export function rankOfFormat({ wishes, wantsPicture }: Goal, code: Code, size?: Size): Rank {
  const isNamed = codesOf(wishes).some((named) => codeValue(named) === codeValue(code));
  const sides = size ? longestSides(wishes).map((side) => size[side]) : [];
  return {
    preference: wantsPicture && !isNamed ? pictureFirst(code) : 0,
    distance: codeDistance(code, wishes) + (size ? sizeDistance(size, wishes) : 0),
    smallness: sides.length > 0 ? 1 / sides.reduce((area, side) => area * side) : 0,
    codeOrder: codeRank(code, wishes),
  };
}

/** The term `frameTime`. A rate that is not known comes last. */
export const frameTimeOf = ({ wishes }: Goal, rate: number | undefined): number =>
  wishes.frameRate === MOST ? 1 / (rate ?? 0) : 0;
