import { codeName, codeValue, type Code, type CodeInput } from '@rx-v4l2/ioctl';
import { record, show, wholeNumber } from '../values/arguments';
import { clamp } from '../values/numbers';

/** A constraint on a number. `min`, `max` and `exact` are required to hold, while `ideal` is only a preference. */
export interface NumberRange {
  /** The lowest value that is acceptable. */
  readonly min?: number;
  /** The highest value that is acceptable. */
  readonly max?: number;
  /** The only value that is acceptable. */
  readonly exact?: number;
  /** The value to come as near to as possible. Missing it is never an error. */
  readonly ideal?: number;
}

/** One code, or several in order of preference. */
export type CodeList = CodeInput | readonly CodeInput[];

/**
 * What to ask a camera for, written as for `getUserMedia` in a browser. A bare value, as in `{ width: 1280 }`, is an
 * *ideal*: you get the nearest on offer, and never an error. To insist, use `{ width: { exact: 1280 } }`, `min` or
 * `max`.
 */
export interface Constraints {
  /**
   * The layout of the data: pixel formats such as `'YUYV'` for a video node, or bus codes such as `'UYVY8_1X16'` for a
   * pad. A bare code or list is a preference. Only `{ exact }` rules other codes out.
   */
  readonly code?: CodeList | { readonly exact?: CodeList; readonly ideal?: CodeList };
  /** The picture's width, in pixels. */
  readonly width?: number | NumberRange;
  /** The picture's height, in pixels. */
  readonly height?: number | NumberRange;
  /** Width divided by height, such as `16 / 9`. */
  readonly aspectRatio?: number | NumberRange;
  /** Frames a second. A required rate may be missed by 0.2%, so that 29.97 counts as 30. */
  readonly frameRate?: number | NumberRange;
}

/** The user's constraints, checked and in one form: each bare value has become `{ ideal }`, and each code a list. */
export interface Wishes extends Constraints {
  readonly code?: { readonly exact?: readonly Code[]; readonly ideal?: readonly Code[] };
  readonly width?: NumberRange;
  readonly height?: NumberRange;
  readonly aspectRatio?: NumberRange;
  readonly frameRate?: NumberRange;
}

/** The order in which constraints are checked. An offer's failure is blamed on the first one that it breaks. */
export const constraintNames = ['code', 'width', 'height', 'aspectRatio', 'frameRate'] as const;

export const lowest = (range?: NumberRange): number => range?.exact ?? range?.min ?? 0;
export const highest = (range?: NumberRange): number => range?.exact ?? range?.max ?? Infinity;
export const isRequired = (range?: NumberRange): boolean => lowest(range) > 0 || highest(range) < Infinity;

/** A camera's `'max'`. It adds nothing to the fitness distance: the rank has terms of its own for it. */
export const MOST: NumberRange = Object.freeze({});

/** What a driver is asked for to find its limit. It is beyond any size or rate, and too small to overflow when rounded. */
const BEYOND_LIMITS = 0xffff;

/** The value to ask for: the ideal or else `usual`, kept inside the bounds. */
export const aim = (range: NumberRange | undefined, usual: number): number =>
  range === MOST ? BEYOND_LIMITS : clamp(range?.ideal ?? usual, lowest(range), highest(range));

/** Whether a range singles out one value to aim for, and does not just set bounds. */
export const isFirm = (range?: NumberRange): boolean => range === MOST || (range?.exact ?? range?.ideal) !== undefined;

/** The sides that are to be as long as they can. */
export const longestSides = (wishes: Wishes): ('width' | 'height')[] =>
  (['width', 'height'] as const).filter((side) => wishes[side] === MOST);

export const codesOf = ({ code }: Wishes): Code[] => [...new Set([...(code?.ideal ?? []), ...(code?.exact ?? [])])];

function checkNumber(name: string, value: unknown, isWhole: boolean, mayBeZero: boolean): number {
  if (isWhole) return wholeNumber(name, value, mayBeZero ? 0 : 1);
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number, not ${show(value)}`);
  if (value <= 0xffffffff && (value >= 1 / 0xffffffff || (mayBeZero && value === 0))) return value;
  throw new RangeError(`${name} must be above 0 and fit 32 bits, not ${value}`);
}

function readRange(name: string, given: number | NumberRange): NumberRange {
  if (given === MOST) return MOST;
  const isWhole = name === 'width' || name === 'height';
  if (typeof given !== 'object' || given === null) return { ideal: checkNumber(name, given, isWhole, false) };
  const range: NumberRange = Object.fromEntries(
    Object.entries(record(name, given, ['min', 'max', 'exact', 'ideal']))
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => [key, checkNumber(`${name}.${key}`, value, isWhole, key === 'min')]),
  );
  const { min = 0, max = Infinity, exact } = range;
  if (min > max) throw new RangeError(`${name}.min (${min}) is above ${name}.max (${max})`);
  if (exact !== undefined && (exact < min || exact > max)) {
    throw new RangeError(`${name}.exact (${exact}) is outside ${name}.min and ${name}.max`);
  }
  return range;
}

function readCodes(given: NonNullable<Constraints['code']>): Wishes['code'] {
  const lists =
    typeof given === 'object' && !Array.isArray(given) ? record('code', given, ['exact', 'ideal']) : { ideal: given };
  return Object.fromEntries(
    Object.entries(lists)
      .filter(([, list]) => list !== undefined)
      .map(([key, list]) => {
        const codes = [list].flat() as CodeInput[];
        if (codes.length === 0) throw new RangeError('A list of codes must not be empty');
        return [key, codes.map((code) => codeName(codeValue(code)))];
      }),
  );
}

export function readConstraints(constraints: Constraints = {}): Wishes {
  record('constraints', constraints, constraintNames);
  const wishes: Record<string, unknown> = {};
  for (const name of constraintNames) {
    if (name === 'code' && constraints.code !== undefined) wishes[name] = readCodes(constraints.code);
    else if (name !== 'code' && constraints[name] !== undefined) wishes[name] = readRange(name, constraints[name]);
  }
  return wishes;
}
