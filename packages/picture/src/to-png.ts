import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { encode } from './codec';
import { newestOnly } from './newest-only';
import type { Picture } from './picture';
import { rgbaOf } from './to-rgba';

/**
 * Turns frames into PNG files. While one is being encoded, only the newest frame is kept waiting. It reads the same
 * formats as {@link toRgba}, and treats damaged frames alike.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { camera } from '@rx-v4l2/core';
 * import { toPng } from '@rx-v4l2/picture';
 * import { first, skip } from 'rxjs';
 *
 * camera({ width: 'max' })
 *   .pipe(skip(5), toPng(), first())
 *   .subscribe(({ data }) => writeFileSync('photo.png', data));
 * ```
 */
export function toPng(): OperatorFunction<Frame, Picture> {
  return newestOnly((frame) => Promise.resolve(rgbaOf(frame)).then((rgba) => encode(rgba, (image) => image.png())));
}
