import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { oneAtATime } from './one-at-a-time';
import type { Picture } from './picture';
import { readPictureOptions, type PictureOptions } from './picture-options';
import { render } from './stages/render';

/**
 * Like {@link toRgba}, with three bytes for each pixel: red, green and blue. That is what most models take.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { toRgb } from '@rx-v4l2/picture';
 *
 * camera()
 *   .pipe(toRgb({ width: 224, height: 224 }))
 *   .subscribe(({ data }) => console.log(Float32Array.from(data, (value) => value / 255)));
 * ```
 */
export function toRgb(options: PictureOptions = {}): OperatorFunction<Frame | Picture, Picture> {
  const checked = readPictureOptions(options);
  return oneAtATime((frame) => render(frame, checked, { type: 'rgb' }));
}
