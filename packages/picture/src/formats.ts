import { printable, type Frame } from '@rx-v4l2/core';
import { pixelFormatNames, traitsOf, type Format, type Layout, type PixelFormat } from '@rx-v4l2/ioctl';
import { DamagedFrame } from './damage';
import { pictureError } from './picture-error';

/**
 * The pixel formats that hold a picture which `toRgba` and the other operators can read. They read depth, `Z16 `, too.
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

/** Distances are no picture until `levels` makes them one, so asking for a readable format never gives them. */
export const isDepth = ({ code }: Format): boolean => code === 'Z16 ';

export function layoutOf(format: Format): Layout {
  checkFormat(format);
  if (isDepth(format)) return { type: 'samples', packing: 'high' };
  const { layout } = traitsOf(format.code);
  if (layout) return layout;
  const message =
    `Frames in the format '${printable(format.code)}' cannot be made into pictures. Ask the camera for one of ` +
    "readableFormats instead, for example with { code: { exact: ['YUYV', 'NV12', 'MJPG'] } }.";
  throw pictureError('unreadable-format', new RangeError(message));
}

export function checkFrame(frame: Frame): void {
  if (!Array.isArray(frame?.planes) || !frame.planes.every((plane) => ArrayBuffer.isView(plane)))
    throw new TypeError('Expected a frame, as camera() and frames() emit them');
}

/** A lent frame's bytes go back to the driver as soon as its subscriber returns, so one that must wait is copied. */
export function owned<T extends Frame>(frame: T): T {
  if (!frame.lent) return frame;
  const copy: T & { lent?: true } = { ...frame, planes: frame.planes.map((plane) => new Uint8Array(plane)) };
  delete copy.lent;
  return copy;
}

export function checkUndamaged(frame: Frame): void {
  if (frame.error) throw new DamagedFrame('it was cut short, or the driver marked it as bad');
}
