/**
 * The size of a picture, in the words of sharp's `resize`. With only a width or a height, the shape is kept. A picture is
 * resized to at most 100 million pixels.
 */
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

export const LONGEST_SIDE = 16_384;
/** As RGBA that is 400 MB, of which a stream holds several. */
export const MOST_PIXELS = 100_000_000;
const FITS = ['cover', 'contain', 'fill', 'inside', 'outside'];

export const show = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value));

export function checkWholeNumber(name: string, value: number | undefined, min: number, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${show(value)}`);
}

export function checkSizeOptions({ width, height, fit }: SizeOptions): void {
  checkWholeNumber('width', width, 1, LONGEST_SIDE);
  checkWholeNumber('height', height, 1, LONGEST_SIDE);
  if ((width ?? 1) * (height ?? 1) > MOST_PIXELS)
    throw new RangeError(`width times height must be at most 100 million pixels, not ${width}x${height}`);
  if (fit !== undefined && !FITS.includes(fit))
    throw new RangeError(`fit must be one of ${FITS.join(', ')}, not ${show(fit)}`);
}
