// What hardware can do to picture data. A trial shows only what a driver stores, and many drivers store anything.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { familyOf, traitsOf } from './traits';

/** Pads for statistics and parameters have formats too. */
export const isPicture = ({ code, width, height }: Format): boolean =>
  familyOf(code) !== 'metadata' && width > 0 && height > 0;

/** The same samples in the same order, even if they travel or are stored in another way. */
export function isSameData(from: Code, to: Code): boolean {
  const [a, b] = [traitsOf(from), traitsOf(to)];
  if (a.family === 'unknown' || b.family === 'unknown') return from === to;
  return a.family === b.family && a.depth === b.depth && a.order === b.order && a.cell.join() === b.cell.join();
}

/**
 * Whether any block could make one from the other. Only a codec compresses or decompresses. A Bayer pattern is the
 * layout of the sensor's colour filter, so nothing after the sensor makes one or reorders it.
 */
export function canConvert(from: Code, to: Code, { isCodec = false } = {}): boolean {
  const [a, b] = [traitsOf(from), traitsOf(to)];
  if (from === to || a.family === 'unknown' || b.family === 'unknown') return true;
  if (a.family === 'metadata' || b.family === 'metadata') return false;
  if (b.family === 'bayer') return a.family === 'bayer' && a.order === b.order;
  return isCodec || (a.family === 'compressed') === (b.family === 'compressed');
}

/** Compressed data has no rows or columns to leave out. */
export const canCrop = (from: Code, to: Code): boolean => ![from, to].map(familyOf).includes('compressed');

/** A scaler mixes neighbours, which in Bayer data have different colours. Only a sensor bins like with like. */
export const canScale = (from: Code, to: Code, { isSensor = false } = {}): boolean =>
  canCrop(from, to) && (isSensor || familyOf(to) !== 'bayer');

/** How much a conversion alters the data. Making colour of Bayer data is free, since every picture needs that once. */
export function conversionCost(from: Code, to: Code): number {
  if (isSameData(from, to)) return 0;
  if (familyOf(from) === familyOf(to)) return 1;
  return familyOf(from) === 'bayer' ? 0 : 4;
}
