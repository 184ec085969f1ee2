import { sameSize } from '../values/agreement';
import { clamp } from '../values/numbers';
import type { FrameSize, Size } from '../values/types';
import { aim, highest, isFirm, lowest, type NumberRange, type Wishes } from './constraints';
import { fromIdeal, relativeGap, sizeDistance, unmetBySize } from './fitness';

/** What browsers pick when nothing is asked for. */
export const USUAL_SIZE: Size = { width: 640, height: 480 };
/** Bounds the search for an aspect ratio, where the driver gives no limit. */
const MAX_STEPS = 8192;

/** The values `first + k * step`, up to `last`. */
interface Axis {
  readonly first: number;
  readonly last: number;
  readonly step: number;
}

function around({ first, last, step }: Axis, value: number): [number, number] {
  const k = (clamp(value, first, last) - first) / step;
  return [first + Math.floor(k) * step, first + Math.ceil(k) * step];
}

/** The part of a driver's grid that `range` allows or, if it allows none, the nearest value. */
function narrow(min: number, max: number, step: number, align: number, range?: NumberRange): Axis {
  if (step <= 1) {
    const aligned = Math.ceil(Math.max(min, 1) / align) * align;
    [min, step] = aligned <= max ? [aligned, align] : [min, 1];
  }
  const grid = { first: min || step, last: Math.max(min + Math.floor((max - min) / step) * step, min || step), step };
  const [first, last] = [around(grid, lowest(range))[1], around(grid, highest(range))[0]];
  return first <= last ? { first, last, step } : { first: last, last, step };
}

function nearest(axis: Axis, value: number): number {
  const [below, above] = around(axis, value);
  return relativeGap(above, value) < relativeGap(below, value) ? above : below;
}

/**
 * Searches for the size that best fits an aspect ratio. It tries widths further and further from `start`, and stops
 * when the width alone is further from the ideals than the best size so far.
 */
function withRatio(x: Axis, y: Axis, start: Size, wishes: Wishes): Size {
  const { aspectRatio } = wishes;
  const ideal = aim(aspectRatio, start.width / start.height);
  const ratios = [...new Set([ideal, lowest(aspectRatio), highest(aspectRatio)])].filter(
    (ratio) => ratio > 0 && ratio < Infinity,
  );
  // Small enough only to break ties.
  const drift = (value: number, from: number): number => 1e-9 * relativeGap(value, from);
  let [best, least] = [start, Infinity];
  const consider = (size: Size): void => {
    const miss = unmetBySize(size, wishes) ? 10 + relativeGap(size.width / size.height, ideal) : 0;
    const score =
      miss + sizeDistance(size, wishes) + drift(size.width, start.width) + drift(size.height, start.height) / 2;
    if (score < least) [best, least] = [size, score];
  };
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const widths = [start.width - steps * x.step, start.width + steps * x.step].filter(
      (width) =>
        width >= x.first && width <= x.last && fromIdeal(width, wishes.width) + drift(width, start.width) < least,
    );
    if (widths.length === 0) break;
    for (const width of widths) {
      consider({ width, height: start.height });
      for (const ratio of ratios) for (const height of around(y, width / ratio)) consider({ width, height });
    }
  }
  return best;
}

/**
 * The size on offer that comes nearest to the wishes. It can still break them. Where they leave a choice it stays near
 * `usual`; where the driver gives no step, it is a multiple of `align`.
 */
export function fitSize(offer: FrameSize | undefined, wishes: Wishes, { usual = USUAL_SIZE, align = 1 } = {}): Size {
  if (offer?.type === 'discrete') return { width: offer.width, height: offer.height };
  const grid = offer?.type === 'stepwise' ? offer : undefined;
  const x = narrow(offer?.minWidth ?? 1, offer?.maxWidth ?? 0xffffffff, grid?.stepWidth ?? 1, align, wishes.width);
  const y = narrow(offer?.minHeight ?? 1, offer?.maxHeight ?? 0xffffffff, grid?.stepHeight ?? 1, align, wishes.height);

  // A side that the wishes leave alone follows the other, so that the picture keeps its shape.
  const ratio = aim(wishes.aspectRatio, usual.width / usual.height || 1);
  let width = nearest(x, aim(wishes.width, usual.width));
  let height = nearest(y, aim(wishes.height, width / ratio));
  if (!isFirm(wishes.width) && Math.abs(height - width / ratio) > y.step) {
    width = nearest(x, height * ratio);
    height = nearest(y, isFirm(wishes.height) ? height : width / ratio);
  }
  const start = { width, height };
  const isSettled = !wishes.aspectRatio || (!unmetBySize(start, wishes) && sizeDistance(start, wishes) === 0);
  return isSettled ? start : withRatio(x, y, start, wishes);
}

/**
 * More sizes to ask for, when a driver has rounded the best one to a size that breaks the constraints. The driver does
 * not say what it rounds to, so these are the best fits among the multiples of 2, then of 4, and so on up to 256.
 */
export function* coarserFits(offer: FrameSize | undefined, wishes: Wishes, first: Size): Generator<Size> {
  let last = first;
  for (let align = 2; align <= 256; align *= 2) {
    const size = fitSize(offer, wishes, { usual: first, align });
    if (unmetBySize(size, wishes)) return;
    if (!sameSize(size, last)) yield (last = size);
  }
}
