import type { Fraction } from './types';

const U32_MAX = 0xffffffffn;

/** Whether a driver's interval means anything. Some answer 0/0. */
export const isKnown = ({ numerator, denominator }: Fraction): boolean => numerator > 0 && denominator > 0;

/** Compares exactly: the cross products of 32-bit terms can pass 2^53. */
export function compareFractions(a: Fraction, b: Fraction): number {
  const [left, right] = [a.numerator * b.denominator, b.numerator * a.denominator];
  // Rounding can make two products equal, but cannot swap them.
  if (left !== right) return left < right ? -1 : 1;
  const difference = BigInt(a.numerator) * BigInt(b.denominator) - BigInt(b.numerator) * BigInt(a.denominator);
  return Number(difference > 0n) - Number(difference < 0n);
}

/**
 * `top / bottom` in lowest terms. If those do not fit the kernel's 32 bits, this gives a close fraction that does: it
 * works through the continued fraction, each step of which is a better approximation, and keeps the last that fits.
 */
export function toFraction(top: bigint, bottom: bigint, isCloseEnough?: (fraction: Fraction) => boolean): Fraction {
  let [n0, d0, n1, d1] = [0n, 1n, 1n, 0n];
  let best: Fraction = { numerator: Number(U32_MAX), denominator: 1 };
  while (bottom > 0n) {
    const whole = top / bottom;
    [n0, d0, n1, d1] = [n1, d1, whole * n1 + n0, whole * d1 + d0];
    if (n1 > U32_MAX || d1 > U32_MAX) break;
    best =
      n1 === 0n ? { numerator: 1, denominator: Number(U32_MAX) } : { numerator: Number(n1), denominator: Number(d1) };
    if (isCloseEnough?.(best)) break;
    [top, bottom] = [bottom, top - whole * bottom];
  }
  return best;
}

/**
 * Turns a frame interval, the seconds from one frame to the next, into frames a second.
 *
 * @example
 * ```ts
 * import { toFrameRate } from '@rx-v4l2/core';
 *
 * toFrameRate({ numerator: 1001, denominator: 30000 }); // 29.97002997002997
 * ```
 */
export function toFrameRate(interval: Fraction): number {
  if (typeof interval?.numerator !== 'number' || typeof interval.denominator !== 'number') {
    throw new TypeError(
      'An interval needs a numerator and a denominator. For a range of intervals, pass its min or its max',
    );
  }
  return interval.denominator / interval.numerator;
}

/**
 * Turns frames a second into a frame interval, which is how V4L2 takes a rate. It gives the simplest such fraction
 * whose two numbers fit the kernel's 32 bits.
 *
 * @example
 * ```ts
 * import { toFrameInterval } from '@rx-v4l2/core';
 *
 * toFrameInterval(7.5); // { numerator: 2, denominator: 15 }
 * ```
 */
export function toFrameInterval(frameRate: number): Fraction {
  if (!(frameRate >= 1 / 0xffffffff && frameRate <= 0xffffffff)) {
    throw new RangeError(`A frame rate must be above 0 and fit 32 bits, not ${frameRate}`);
  }
  return toFraction(
    2n ** 84n,
    BigInt(Math.round(frameRate * 2 ** 84)),
    (interval) => Math.abs(toFrameRate(interval) / frameRate - 1) < 1e-14,
  );
}
