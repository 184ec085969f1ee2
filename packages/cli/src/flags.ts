import type { CameraConstraints, CodeInput, Constraints, NumberRange } from '@rx-v4l2/core';
import { InvalidArgumentError } from 'commander';
import { readCode } from './habits';
import { UsageError } from './terminal';

export interface WishOptions {
  readonly size?: readonly [NumberRange, NumberRange] | 'max';
  readonly width?: NumberRange;
  readonly height?: NumberRange;
  readonly aspectRatio?: NumberRange;
  readonly rate?: NumberRange | 'max';
  /** v4l2-ctl's and ffmpeg's users know the rate by this name. */
  readonly fps?: NumberRange | 'max';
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

/** media-ctl writes a frame interval, such as 1/30. As a rate that would be one frame in half a minute. */
export function parseRate(text: string): NumberRange | 'max' {
  if (text === 'max') return text;
  const interval = text.split(/\.\.|=/).find((part) => part.includes('/') && number(part) <= 1 / 5);
  if (interval === undefined) return parseRange(text);
  const rate = Number((1 / number(interval)).toFixed(3));
  throw new InvalidArgumentError(
    `${interval} looks like a frame interval. A rate is in frames a second: use --rate ${rate}.`,
  );
}

export function parseSize(text: string): [NumberRange, NumberRange] | 'max' {
  if (text === 'max') return text;
  const [, sign = '', width, height] = /^(=?)(\d+)[x×](\d+)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('Expected a size such as 1280x720.');
  return [parseRange(sign + width), parseRange(sign + height)];
}

export function parseCodes(text: string, earlier: readonly CodeInput[] = []): CodeInput[] {
  try {
    return [...earlier, ...text.split(',').map((code) => readCode(code.trim()))];
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

export function parseIndex(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

export function parseCount(text: string): number {
  if (parseIndex(text) === 0) throw new InvalidArgumentError('Expected 1 or more.');
  return Number(text);
}

export function cameraConstraintsOf(options: WishOptions): CameraConstraints {
  const { size, code, exact, aspectRatio, fps, rate = fps, ...sides } = options;
  if (size && (sides.width ?? sides.height)) throw new UsageError('Give either --size, or --width and --height');
  const [width, height] = size === 'max' ? [] : (size ?? [sides.width, sides.height]);
  const firm = (range?: NumberRange): NumberRange | undefined =>
    exact && range?.ideal !== undefined ? { exact: range.ideal } : range;
  return {
    code: code && exact ? { exact: code } : code,
    width: size === 'max' ? size : firm(width),
    height: firm(height),
    aspectRatio: firm(aspectRatio),
    frameRate: rate === 'max' ? rate : firm(rate),
  };
}

export function constraintsOf(options: WishOptions): Constraints {
  const constraints = cameraConstraintsOf(options);
  if (!Object.values(constraints).includes('max')) return constraints as Constraints;
  throw new UsageError('max is for `rx-v4l2 capture`. Here, give one of the values that `rx-v4l2 modes` shows');
}
