import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { oneAtATime } from './one-at-a-time';
import type { Picture } from './picture';
import { readPictureOptions, type PictureOptions } from './picture-options';
import { checkWholeNumber } from './size-options';
import { render } from './stages/render';

/** The argument of {@link toJpeg}. */
export interface JpegOptions extends PictureOptions {
  /** From 1 to 100; 85 unless given. It has no effect on a camera's own JPEG that is passed through. */
  readonly quality?: number;
}

/**
 * Turns frames into JPEG files. While one is being encoded, only the newest frame is kept waiting. It reads the same
 * formats as {@link toRgba}, and treats damaged frames alike.
 *
 * A frame that is a JPEG already, as a webcam's MJPG is, passes through without being decoded, unless it must be
 * cropped, turned or resized. It gets the Huffman tables that many cameras leave out, and without which many programs cannot
 * open it.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { camera } from '@rx-v4l2/core';
 * import { settled, toJpeg } from '@rx-v4l2/picture';
 * import { first } from 'rxjs';
 *
 * camera({ width: 1280, height: 720 })
 *   .pipe(settled(), toJpeg(), first())
 *   .subscribe(({ data }) => writeFileSync('photo.jpg', data));
 * ```
 */
export function toJpeg(options: JpegOptions = {}): OperatorFunction<Frame | Picture, Picture> {
  const checked = readPictureOptions(options, ['quality']);
  const { quality = 85 } = options;
  checkWholeNumber('quality', quality, 1, 100);
  return oneAtATime((frame) => render(frame, checked, { type: 'jpeg', quality }));
}
