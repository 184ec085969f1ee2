// Checks on what callers pass, for those who have no compiler to make them.
import { quote } from './text';
import type { Fraction, Rectangle, Size, Which, WhichOption } from './types';

export function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}

export function wholeNumber(name: string, value: unknown, min = 0, max = 0xffffffff): number {
  const rule = `${name} must be a whole number from ${min} to ${max}, not ${show(value)}`;
  if (typeof value !== 'number') throw new TypeError(rule);
  if (!Number.isInteger(value) || value < min || value > max) throw new RangeError(rule);
  return value;
}

export function oneOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new RangeError(`${name} must be ${choices.map((choice) => `'${choice}'`).join(' or ')}, not ${show(value)}`);
}

export function flag(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new TypeError(`${name} must be true or false, not ${show(value)}`);
}

/**
 * Checks that a value is an object. With `keys`, a misspelt one is refused instead of being ignored.
 *
 * @internal
 */
export function record<T>(name: string, value: T, keys?: readonly string[]): T {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${name} must be an object, not ${show(value)}`);
  }
  const stranger = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (keys && stranger !== undefined) {
    throw new TypeError(`Unknown key ${quote(stranger)} in ${name}. Use: ${keys.join(', ')}`);
  }
  return value;
}

export function whichOf(options: WhichOption = {}): Which {
  return oneOf('which', record('options', options, ['which']).which ?? 'active', ['active', 'try']);
}

export function checkSize(name: string, size: Size): Size {
  return { width: wholeNumber('width', record(name, size).width), height: wholeNumber('height', size.height) };
}

export function checkInterval(interval: Fraction): Fraction {
  return {
    numerator: wholeNumber('numerator', record('A frame interval', interval).numerator, 1),
    denominator: wholeNumber('denominator', interval.denominator, 1),
  };
}

export function checkRectangle(rectangle: Rectangle): Rectangle {
  const size = checkSize('A rectangle', rectangle);
  const offset = (name: 'left' | 'top'): number => wholeNumber(name, rectangle[name], -(2 ** 31), 2 ** 31 - 1);
  return { left: offset('left'), top: offset('top'), ...size };
}
