import type { Format } from '@rx-v4l2/ioctl';
import type { Rectangle, Size } from './types';

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

export const sizeOf = ({ width, height }: Size): Size => ({ width, height });

/** The rectangle that covers all of a picture. */
export const wholeOf = ({ width, height }: Size): Rectangle => ({ left: 0, top: 0, width, height });

/** Only the fields that describe the picture: no layout in memory (`planes`), rate, or fields of a candidate. */
export function pictureOf(format: Format): Format {
  const { code, width, height, field, colorspace, transferFunction, ycbcrEncoding, quantization } = format;
  return { code, width, height, field, colorspace, transferFunction, ycbcrEncoding, quantization };
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/**
 * Deep equality for plain data, such as a plan that has been stored. The order of keys does not count, nor does a key
 * whose value is `undefined`, nor which realm an object is from. `node:util` counts the last two, so it would tell a plan
 * from its own JSON.
 */
export function sameData(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return a === b;
  if (Array.isArray(a) !== Array.isArray(b) || a.length !== b.length) return false;
  return Object.keys({ ...a, ...b }).every((key) => sameData(a[key], b[key]));
}

/**
 * The fields for which the kernel's default check would refuse a link when a stream starts. It demands the same code,
 * size and field order (interlacing) at both ends, except that a sink set to `none` takes any field order.
 */
export function disagreements(source: Format, sink: Format): ('code' | 'width' | 'height' | 'field')[] {
  return (['code', 'width', 'height', 'field'] as const).filter(
    (key) => source[key] !== sink[key] && !(key === 'field' && sink.field === 'none'),
  );
}

export const agree = (source: Format, sink: Format): boolean => disagreements(source, sink).length === 0;
