import type { Frame } from '@rx-v4l2/core';
import { outright } from '../geometry/fit';
import { isInPlace, turnedSize } from '../geometry/placement';
import type { Pixels } from '../picture';
import type { PictureOptions } from '../picture-options';
import { decode } from './decode';
import { develop } from './develop';
import { encode, type Output } from './encode';
import { place } from './place';
import { read } from './read';

/** Sends a frame down the whole line. It is done with the frame's bytes when it returns, even with a Promise. */
export function render(frame: Frame, options: PictureOptions, output: Output): Pixels | Promise<Pixels> {
  const prefersRgb = output.type !== 'rgba' && output.type !== 'grey';
  const image = read(frame, options, prefersRgb);
  if (image.type !== 'jpeg') return encode(place(develop(image)), options, output);
  if (isInPlace(image, image)) return encode(image, options, output);

  const size = outright(turnedSize(image.crop, image.rotation), options);
  return decode(image, size).then((decoded) => encode(place(decoded), size, output));
}
