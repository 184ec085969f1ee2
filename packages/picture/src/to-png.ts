import type { Frame } from '@rx-v4l2/core';
import type { OperatorFunction } from 'rxjs';
import { newestOnly } from './newest-only';
import type { Picture } from './picture';
import { readSizeOptions, type SizeOptions } from './size-options';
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
export function toPng(options: SizeOptions = {}): OperatorFunction<Frame, Picture> {
  const size = readSizeOptions(options);
  return newestOnly((frame) => render(frame, size, { type: 'png' }));
}
