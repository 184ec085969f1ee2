import type { Frame } from '@rx-v4l2/core';
import type { Pixels } from '../picture';
import type { SizeOptions } from '../size-options';
import { develop } from './develop';
import { encode, type Output } from './encode';
import { read } from './read';
import { turnUpright } from './turn';

/** Sends a frame down the whole line. It is done with the frame's bytes when it returns, even with a Promise. */
export function render(frame: Frame, size: SizeOptions, output: Output): Pixels | Promise<Pixels> {
  return encode(turnUpright(develop(read(frame))), size, output);
}
