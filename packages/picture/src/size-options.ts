import { _checkRecord } from '@rx-v4l2/core';

/** The size of a picture, in the words of sharp's `resize`. With only a width or a height, the shape is kept. */
export interface SizeOptions {
  /** In pixels, from 1 to 16,384. */
  readonly width?: number;
  /** In pixels, from 1 to 16,384. */
  readonly height?: number;
  /**
   * What to do when `width` and `height` have another shape than the frame.
   *
   * - `cover`, unless given: exactly that size, cropped in the centre.
   * - `contain`: exactly that size, with black bars.
   * - `fill`: exactly that size, stretched.
   * - `inside` and `outside`: the frame's shape, no larger or no smaller than that size.
   */
  readonly fit?: 'cover' | 'contain' | 'fill' | 'inside' | 'outside';
}

export const sizeOptionNames = ['width', 'height', 'fit'];

const LONGEST_SIDE = 16_384;
const FITS = ['cover', 'contain', 'fill', 'inside', 'outside'];

const show = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value));

export function checkWholeNumber(name: string, value: number | undefined, min: number, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${show(value)}`);
}

/** `others` are the names of the operator's other options. */
export function readSizeOptions(options: SizeOptions, others: readonly string[] = []): SizeOptions {
  const { width, height, fit } = _checkRecord('options', options, [...others, ...sizeOptionNames]);
  checkWholeNumber('width', width, 1, LONGEST_SIDE);
  checkWholeNumber('height', height, 1, LONGEST_SIDE);
  if (fit !== undefined && !FITS.includes(fit))
    throw new RangeError(`fit must be one of ${FITS.join(', ')}, not ${show(fit)}`);
  return { width, height, fit };
}
