import type { CodeInput, Constraints, NumberRange } from '@rx-v4l2/core';
import { codeValue } from '@rx-v4l2/ioctl';
import { InvalidArgumentError } from 'commander';
import { UsageError } from './terminal';

export interface WishOptions {
  readonly size?: readonly [NumberRange, NumberRange];
  readonly width?: NumberRange;
  readonly height?: NumberRange;
  readonly aspectRatio?: NumberRange;
  readonly rate?: NumberRange;
  readonly code?: readonly CodeInput[];
  readonly exact?: boolean;
}

function number(text: string): number {
  const [, top, bottom = '1'] = /^(\d+(?:\.\d+)?)(?:[/:](\d+(?:\.\d+)?))?$/.exec(text) ?? [];
  if (top === undefined)
    throw new InvalidArgumentError('Expected N, =N, MIN.., ..MAX or MIN..MAX, where N is a number or a ratio.');
  return Number(top) / Number(bottom);
}

/** `30` is an ideal; `=30`, `30..`, `..60` and `30..60` are required. */
export function parseRange(text: string): NumberRange {
  if (text.startsWith('=')) return { exact: number(text.slice(1)) };
  const [min = '', max, extra] = text.split('..');
  if (max === undefined || extra !== undefined || text === '..') return { ideal: number(text) };
  return { ...(min && { min: number(min) }), ...(max && { max: number(max) }) };
}

export function parseSize(text: string): [NumberRange, NumberRange] {
  const [, sign = '', width, height] = /^(=?)(\d+)[x×](\d+)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('Expected a size such as 1280x720.');
  return [parseRange(sign + width), parseRange(sign + height)];
}

export function parseCodes(text: string, earlier: readonly CodeInput[] = []): CodeInput[] {
  try {
    return [...earlier, ...text.split(',').map((code) => codeValue(code.trim()))];
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

export function parseIndex(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export function constraintsOf({ size, code, exact, aspectRatio, rate, ...sides }: WishOptions): Constraints {
  if (size && (sides.width ?? sides.height)) throw new UsageError('Give either --size, or --width and --height');
  const [width, height] = size ?? [sides.width, sides.height];
  const firm = (range?: NumberRange): NumberRange | undefined =>
    exact && range?.ideal !== undefined ? { exact: range.ideal } : range;
  return {
    code: code && exact ? { exact: code } : code,
    width: firm(width),
    height: firm(height),
    aspectRatio: firm(aspectRatio),
    frameRate: firm(rate),
  };
}
