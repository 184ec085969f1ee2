import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { oneAtATime } from './one-at-a-time';
import type { Picture } from './picture';
import { readPictureOptions, type PictureOptions } from './picture-options';
import { render } from './stages/render';

/**
 * Turns frames into pixels of four bytes each: red, green, blue and 255, with no padding between the lines. A frame with
 * a `sensor` is developed and turned upright.
 *
 * Decoding a JPEG and resizing are done off the event loop, and meanwhile only the newest frame is kept waiting. Any other
 * frame is converted at once. Damaged frames are skipped; five seconds of nothing else are an error. So is a format that is not among
 * {@link readableFormats}.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { toRgba } from '@rx-v4l2/picture';
 *
 * camera({ width: 640, height: 480 })
 *   .pipe(toRgba())
 *   .subscribe(({ data: [red, green, blue] }) => console.log('The top left pixel is', red, green, blue));
 * ```
 */
export function toRgba(options: PictureOptions = {}): OperatorFunction<Frame | Picture, Picture> {
  const checked = readPictureOptions(options);
  return oneAtATime((frame) => render(frame, checked, { type: 'rgba' }));
}
