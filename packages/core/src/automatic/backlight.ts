// A window or a lamp must not darken the room too far. So where the rest is very dark, the highlights may clip.
import { clamp } from '../values/numbers';
import { COLUMNS, FAINTEST, ROWS } from './meter';

/** The median is kept this high. It is low, so that a dark scene with something white in it stays dark. */
const LOWEST_MEDIAN = 0.05;
/** It rises to this as the clipped share of the view goes through that range, which only a source of light does. */
const LOWEST_MEDIAN_BY_WINDOW = 0.1;
const WINDOW_SHARE = { from: 0.1, to: 0.2 };
/** The mean stays below this, or a lit subject against black would be burnt out. */
const HIGHEST_MEAN = 0.2;
/** A subject is mostly in the middle quarter of the view, and a window is not. That counts three times as much as the rest. */
const WEIGHT_OF_MIDDLE = 9;
const WHITE = 0.98;
/** The exposure falls by at most this many stops for each stop by which the mean is too high. */
const STEEPEST_FALL = 3;

const isInMiddle = (index: number, count: number): boolean => index >= count / 4 && index < (3 * count) / 4;

/** The factor of exposure that brings the mean to its highest. Zones that are white already get no brighter. */
function factorByMean(luminance: Float32Array): number {
  let total = 0;
  let white = 0;
  let rest = 0;
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const weight = isInMiddle(row, ROWS) && isInMiddle(column, COLUMNS) ? WEIGHT_OF_MIDDLE : 1;
      const light = luminance[row * COLUMNS + column] ?? 0;
      total += weight;
      if (light >= WHITE) white += weight;
      else rest += weight * light;
    }
  }
  const byRest = (HIGHEST_MEAN - white / total) / Math.max(rest / total, FAINTEST);
  const byAll = HIGHEST_MEAN / Math.max((white + rest) / total, FAINTEST);
  // Where white alone nearly makes the mean, a slight excess would otherwise call for darkness.
  return byAll < 1 ? Math.max(byRest, byAll ** STEEPEST_FALL) : byRest;
}

/** The least factor of exposure that the dark parts call for. `luminance` has each zone's, line after line. */
export function leastFactor(luminance: Float32Array, median: number, clippedShare: number): number {
  const { from, to } = WINDOW_SHARE;
  const likeWindow = clamp((clippedShare - from) / (to - from), 0, 1);
  const lowestMedian = LOWEST_MEDIAN + likeWindow * (LOWEST_MEDIAN_BY_WINDOW - LOWEST_MEDIAN);
  return Math.min(lowestMedian / Math.max(median, FAINTEST), factorByMean(luminance));
}
