import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { oneAtATime } from './one-at-a-time';
import type { Picture } from './picture';
import { readPictureOptions, type PictureOptions } from './picture-options';
import { render } from './stages/render';

/**
 * Like {@link toRgba}, with one byte for each pixel: its brightness, from BT.601's shares of red, green and blue.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { toGrey } from '@rx-v4l2/picture';
 *
 * camera()
 *   .pipe(toGrey({ width: 160, levels: 'auto' }))
 *   .subscribe(({ data }) => console.log('The top left pixel is', data[0]));
 * ```
 */
export function toGrey(options: PictureOptions = {}): OperatorFunction<Frame | Picture, Picture> {
  const checked = readPictureOptions(options);
  return oneAtATime((frame) => render(frame, checked, { type: 'grey' }));
}
