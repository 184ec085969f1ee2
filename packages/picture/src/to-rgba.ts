import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { decode } from './codec';
import { convert } from './convert/convert';
import type { RawLayout } from './convert/lines';
import { layoutOf } from './formats';
import { jpegFile } from './jpeg/jpeg-file';
import { newestOnly } from './newest-only';
import type { Picture, Pixels } from './picture';
import { loadLoops } from './simd/module';

export function rawToRgba(frame: Frame, layout: RawLayout): Pixels {
  const { width, height } = frame.format;
  return { data: convert(frame, layout, loadLoops()), width, height };
}

export function rgbaOf(frame: Frame): Pixels | Promise<Pixels> {
  const layout = layoutOf(frame.format);
  return layout.type === 'jpeg' ? decode(jpegFile(frame.planes[0])) : rawToRgba(frame, layout);
}

/**
 * Turns frames into pixels of four bytes each: red, green, blue and 255, with no padding between the lines.
 *
 * A JPEG frame is decoded off the event loop, and meanwhile only the newest frame is kept waiting. Any other frame is
 * converted at once. Damaged frames are skipped; 30 in a row are an error. So is a format that is not among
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
export function toRgba(): OperatorFunction<Frame, Picture> {
  return newestOnly(rgbaOf);
}
