import type { Fraction } from '@rx-v4l2/core';

const UNKNOWN: Fraction = { numerator: 0, denominator: 0 };

/** The fraction with the smallest terms that prints as `value` to three places. */
function simplest(value: number): Fraction {
  for (let denominator = 1; ; denominator++) {
    const numerator = Math.round(value * denominator);
    if (Math.abs(numerator / denominator - value) < 0.0005) return { numerator, denominator };
  }
}

/**
 * v4l2-ctl prints an interval to three places, both in seconds and as a rate. The larger figure has more digits:
 * 0.017s is both 60 and 59.94 fps, and 0.029 fps is anything from 33.9s to 35.1s.
 */
export function printedInterval(seconds: number, fps = 0): Fraction {
  if (!(seconds < 1e6 && fps < 1e6)) return UNKNOWN;
  if (fps < 1) return seconds > 0 ? simplest(seconds) : UNKNOWN;
  const ntsc = Math.round(fps * 1.001);
  if (Math.abs(ntsc / 1.001 - fps) < 0.0005) return { numerator: 1001, denominator: ntsc * 1000 };
  const rate = simplest(fps);
  return { numerator: rate.denominator, denominator: rate.numerator };
}
