import { _checkRecord, type Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { encode } from './codec';
import { layoutOf } from './formats';
import { jpegFile } from './jpeg/jpeg-file';
import { newestOnly } from './newest-only';
import type { Picture } from './picture';
import { rawToRgba } from './to-rgba';

/** The argument of {@link toJpeg}. */
export interface JpegOptions {
  /** From 1 to 100; 85 unless given. It has no effect on frames that the camera has already compressed. */
  readonly quality?: number;
}

function qualityOf(options: JpegOptions): number {
  const { quality = 85 } = _checkRecord('options', options, ['quality']);
  if (Number.isInteger(quality) && quality >= 1 && quality <= 100) return quality;
  throw new RangeError(`quality must be a whole number from 1 to 100, not ${JSON.stringify(quality)}`);
}

/**
 * Turns frames into JPEG files. While one is being encoded, only the newest frame is kept waiting. It reads the same
 * formats as {@link toRgba}, and treats damaged frames alike.
 *
 * A frame that is a JPEG already, as a webcam's MJPG is, passes through without being decoded. It gets the Huffman
 * tables that many cameras leave out, and without which many programs cannot open it.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { camera } from '@rx-v4l2/core';
 * import { toJpeg } from '@rx-v4l2/picture';
 * import { first, skip } from 'rxjs';
 *
 * camera({ width: 1280, height: 720 })
 *   .pipe(skip(5), toJpeg(), first())
 *   .subscribe(({ data }) => writeFileSync('photo.jpg', data));
 * ```
 */
export function toJpeg(options: JpegOptions = {}): OperatorFunction<Frame, Picture> {
  const quality = qualityOf(options);
  return newestOnly((frame) => {
    const layout = layoutOf(frame.format);
    if (layout.type === 'jpeg') return jpegFile(frame.planes[0]);
    return encode(rawToRgba(frame, layout), (image) => image.jpeg({ quality }));
  });
}
