import { toFrameRate } from './fraction';
import type { Fraction, Offer, Rectangle, Size } from './types';

/**
 * Makes text from a device or a dump safe to print. Control characters, line breaks and characters that change the
 * direction of text are written as escapes such as `\u{1b}`, so they cannot command a terminal or forge a line of a
 * log.
 */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, (c) => `\\u{${c.charCodeAt(0).toString(16)}}`);
}

export const quote = (text: string): string => `"${printable(text)}"`;

export const showSize = ({ width, height }: Size): string => `${width}x${height}`;

export const showRectangle = (rectangle: Rectangle): string =>
  `(${rectangle.left},${rectangle.top})/${showSize(rectangle)}`;

export const showRate = (interval: Fraction): string => `${Number(toFrameRate(interval).toFixed(3))} fps`;

/**
 * Describes a format in a few words: its code, its size and, if it has an `interval`, its frame rate.
 *
 * @example
 * ```ts
 * import { describeFormat } from '@rx-v4l2/core';
 *
 * describeFormat({ code: 'YUYV', width: 640, height: 480, interval: { numerator: 1, denominator: 30 } });
 * // 'YUYV 640x480 at 30 fps'
 * ```
 */
export function describeFormat(format: Offer): string {
  if (typeof format?.code !== 'string' || typeof format.width !== 'number' || typeof format.height !== 'number') {
    throw new TypeError(
      'A format needs the name of a code, a width and a height. If this is a mode, get a format for it from matching()',
    );
  }
  return `${printable(format.code)} ${showSize(format)}${format.interval ? ` at ${showRate(format.interval)}` : ''}`;
}

/** Joins a list for a message, and says how much of a long one is left out. */
export function showList(items: readonly (string | number)[], limit = 100): string {
  const shown = items.slice(0, limit).join(', ');
  return items.length > limit ? `${shown} and ${items.length - limit} more` : shown || 'none';
}

export const showVersion = (version: number): string => `${version >>> 16}.${(version >>> 8) & 0xff}.${version & 0xff}`;
