import { printable, type Frame } from '@rx-v4l2/core';
import { pixelFormatNames, traitsOf, type Format, type Layout, type PixelFormat } from '@rx-v4l2/ioctl';
import { DamagedFrame } from './damage';

/**
 * The pixel formats that `toRgba`, `toJpeg` and `toPng` can read.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { readableFormats } from '@rx-v4l2/picture';
 *
 * // Fails at once on a camera that has none of them.
 * const frames = camera({ code: { exact: readableFormats } });
 * ```
 */
export const readableFormats: readonly PixelFormat[] = Object.freeze(
  pixelFormatNames.all.filter((code) => traitsOf(code).layout),
);

const isSize = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0;

export function checkFormat(format: Format): void {
  if (typeof format?.code !== 'string' || !isSize(format.width) || !isSize(format.height))
    throw new TypeError("Expected a frame's format, with a code, a width and a height");
}

export function layoutOf(format: Format): Layout {
  checkFormat(format);
  const { layout } = traitsOf(format.code);
  if (layout) return layout;
  throw new RangeError(
    `Frames in the format '${printable(format.code)}' cannot be made into pictures. Ask the camera for one of ` +
      "readableFormats instead, for example with { code: { exact: ['YUYV', 'NV12', 'MJPG'] } }.",
  );
}

export function checkFrame(frame: Frame): void {
  if (!Array.isArray(frame?.planes) || !frame.planes.every((plane) => ArrayBuffer.isView(plane)))
    throw new TypeError('Expected a frame, as camera() and frames() emit them');
}

export function checkUndamaged(frame: Frame): void {
  if (frame.error) throw new DamagedFrame('it was cut short, or the driver marked it as bad');
}
