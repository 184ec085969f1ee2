// What a picture looks like as a whole, in a few numbers.
import type { Frame } from '@rx-v4l2/core';
import type { Pixels } from '../picture';
import { layoutOf } from '../formats';
import { render } from '../stages/render';

/** A picture is read at up to this many places across, and as many down. */
const PLACES = 96;
/** A JPEG decodes several times faster at this width, and still shows its focus. */
const JPEG_WIDTH = 320;
/** A picture is blank if nearly all of it is darker or brighter than these. */
const BLACK = 12;
const WHITE = 248;
const NEARLY_ALL = 0.99;

export interface Look {
  /** The means of red, green and blue, from 0 to 255. */
  readonly colour: readonly number[];
  /** The typical difference between neighbouring pixels, in the same units. */
  readonly detail: number;
  readonly isBlank: boolean;
}

function measure({ data, width, height }: Pixels): Look {
  const across = Math.min(PLACES, width);
  const down = Math.min(PLACES, height);
  const sums = [0, 0, 0];
  let squares = 0;
  let black = 0;
  let white = 0;
  for (let row = 0; row < down; row++) {
    for (let column = 0; column < across; column++) {
      // Staggered, so that the places do not all miss the edges of a regular pattern.
      const x = Math.floor(((column + row / down) * width) / across);
      const y = Math.floor(((row + column / across) * height) / down);
      const at = 4 * (y * width + x);
      const pixel = data.subarray(at, at + 3);
      for (const [colour, value] of pixel.entries()) sums[colour] = (sums[colour] ?? 0) + value;
      const green = pixel[1] ?? 0;
      const right = x + 1 < width ? (data[at + 5] ?? green) : green;
      const below = data[at + 4 * width + 1] ?? green;
      squares += (green - right) ** 2 + (green - below) ** 2;
      if (Math.max(...pixel) < BLACK) black++;
      if (Math.min(...pixel) > WHITE) white++;
    }
  }
  const count = across * down;
  return {
    colour: sums.map((sum) => sum / count),
    detail: Math.sqrt(squares / count),
    isBlank: Math.max(black, white) >= NEARLY_ALL * count,
  };
}

/** It is done with the frame's bytes when it returns, even with a Promise. */
export function lookOf(frame: Frame): Look | Promise<Look> {
  const isLargeJpeg = layoutOf(frame.format).type === 'jpeg' && frame.format.width > JPEG_WIDTH;
  const pixels = render(frame, isLargeJpeg ? { width: JPEG_WIDTH } : {}, { type: 'rgba' });
  return 'then' in pixels ? pixels.then(measure) : measure(pixels);
}
