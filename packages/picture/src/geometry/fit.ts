// The sizes that sharp's `resize` makes, for the stages that must know them beforehand.
import type { Size } from '@rx-v4l2/core';
import { LONGEST_SIDE, MOST_PIXELS, type SizeOptions } from '../size-options';

/** The size of the whole picture once it is scaled, before `cover` cuts it or `contain` adds bars. */
export function scaledSize(source: Size, { width, height, fit = 'cover' }: SizeOptions): Size {
  if (fit === 'fill') return { width: width ?? source.width, height: height ?? source.height };
  const shrinks: number[] = [];
  if (width !== undefined) shrinks.push(source.width / width);
  if (height !== undefined) shrinks.push(source.height / height);
  if (shrinks.length === 0) return { width: source.width, height: source.height };
  const shrink = fit === 'cover' || fit === 'outside' ? Math.min(...shrinks) : Math.max(...shrinks);
  const scaled = (side: number): number => Math.max(Math.round(side / shrink), 1);
  return { width: scaled(source.width), height: scaled(source.height) };
}

/** Whether the result has exactly the width and height that were given, whatever the frame's shape. */
function isBox({ width, height, fit }: SizeOptions): boolean {
  return width !== undefined && height !== undefined && fit !== 'inside' && fit !== 'outside';
}

/** The size of the result. With one side given, or `outside`, only a frame shows that it is too large. */
export function fittedSize(source: Size, options: SizeOptions): Size {
  const { width, height } = options;
  if (width && height && isBox(options)) return { width, height };

  const size = scaledSize(source, options);
  const isTooLarge = Math.max(size.width, size.height) > LONGEST_SIDE || size.width * size.height > MOST_PIXELS;
  if (isTooLarge && size.width * size.height > source.width * source.height) {
    const name = width === undefined ? `height ${height}` : `width ${width}`;
    const limits = `${LONGEST_SIDE} a side and 100 million pixels`;
    throw new RangeError(`${name} makes this picture ${size.width}x${size.height}, and the limits are ${limits}`);
  }
  return size;
}

/** The same request with both sides stated, so that it gives the same size from a source that was scaled on the way. */
export function outright(source: Size, options: SizeOptions): Size & SizeOptions {
  return { ...fittedSize(source, options), fit: isBox(options) ? options.fit : 'fill' };
}

/** Whether lines at the top and the bottom are left out, as `cover` does for a box that is wider in shape than the source. */
export function cutsLines(source: Size, { width, height, fit = 'cover' }: SizeOptions): boolean {
  if (fit !== 'cover' || width === undefined || height === undefined) return false;
  return width * source.height > height * source.width;
}

/** In 4:2:0 video, two lines and two columns share each colour. */
export function evenSize({ width, height }: Size): Size {
  const even = (side: number): number => Math.max(side - (side % 2), 2);
  return { width: even(width), height: even(height) };
}
