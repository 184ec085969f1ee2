// Rules for what any hardware can do to picture data. The planner needs them because a trial shows only that a driver
// accepts a setting, and many drivers accept settings that their hardware cannot carry out.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { familyOf, traitsOf } from './traits';

/**
 * Whether a format is that of a picture. Pads that carry statistics, parameters or a sensor's embedded data have formats
 * too. Vendors give those codes of their own, and a single line.
 */
export const isPicture = ({ code, width, height }: Format): boolean =>
  familyOf(code) !== 'metadata' && width > 0 && height > (familyOf(code) === 'unknown' ? 1 : 0);

/** The same samples in the same order, even if they travel or are stored in another way. */
export function isSameData(from: Code, to: Code): boolean {
  const [a, b] = [traitsOf(from), traitsOf(to)];
  if (a.family === 'unknown' || b.family === 'unknown') return from === to;
  return a.family === b.family && a.depth === b.depth && a.order === b.order && a.cell.join() === b.cell.join();
}

/** The bus code of the same raw samples, padded to 16 bits. Even a block that only passes data on may do that. */
export function widened(code: Code): Code | undefined {
  const { family, order, depth } = traitsOf(code);
  if (depth >= 16) return undefined;
  if (family === 'bayer') return `S${order}16_1X16` as Code;
  return family === 'grey' ? 'Y16_1X16' : undefined;
}

/** Whether two codes are the same raw samples, with more or fewer bits. */
export function differsInDepthAlone(from: Code, to: Code): boolean {
  const [a, b] = [traitsOf(from), traitsOf(to)];
  return ['bayer', 'grey'].includes(a.family) && a.family === b.family && a.order === b.order;
}

/** Whether two codes are packed YUV with the same samples in another order. */
export function differsInOrderAlone(from: Code, to: Code): boolean {
  const [a, b] = [traitsOf(from), traitsOf(to)];
  const isPacked = [a, b].every(({ family, order, cell }) => family === 'yuv' && order !== '' && cell[1] === 1);
  return isPacked && a.depth === b.depth && a.order !== b.order;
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

/**
 * A scaler blends neighbouring pixels, and in raw Bayer data neighbours have different colours, so it would ruin the
 * pattern. Only a sensor can make such data smaller, by combining pixels of the same colour ("binning").
 */
export const canScale = (from: Code, to: Code, { isSensor = false } = {}): boolean =>
  canCrop(from, to) && (isSensor || familyOf(to) !== 'bayer');

/**
 * A score for how much a conversion alters the data; lower is better. Turning raw Bayer data into colour costs nothing,
 * because every picture from such a sensor needs that once.
 */
export function conversionCost(from: Code, to: Code): number {
  if (isSameData(from, to)) return 0;
  const [a, b] = [traitsOf(from), traitsOf(to)];
  // RGB565 has lost bits that widening it cannot bring back, so RGB that is made from YUV is the better picture.
  if (a.family === b.family) return a.family === 'rgb' && a.depth < 8 && b.depth >= 8 ? 5 : 1;
  return a.family === 'bayer' ? 0 : 4;
}
