import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { oneAtATime } from './one-at-a-time';
import type { Picture } from './picture';
import { readPictureOptions, type PictureOptions } from './picture-options';
import { render } from './stages/render';

/**
 * Turns frames into PNG files. While one is being encoded, only the newest frame is kept waiting. It reads the same
 * formats as {@link toRgba}, and treats damaged frames alike.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { camera } from '@rx-v4l2/core';
 * import { settled, toPng } from '@rx-v4l2/picture';
 * import { first } from 'rxjs';
 *
 * camera({ width: 'max' })
 *   .pipe(settled(), toPng(), first())
 *   .subscribe(({ data }) => writeFileSync('photo.png', data));
 * ```
 */
export function toPng(options: PictureOptions = {}): OperatorFunction<Frame | Picture, Picture> {
  const checked = readPictureOptions(options);
  return oneAtATime((frame) => render(frame, checked, { type: 'png' }));
}
