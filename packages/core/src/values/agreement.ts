import type { Format } from '@rx-v4l2/ioctl';
import type { Size } from './types';

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

/** For plain values that were built in the same key order. */
export const sameData = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The fields for which the kernel's default rule refuses a link. A progressive sink takes any field order. */
export function disagreements(source: Format, sink: Format): ('code' | 'width' | 'height' | 'field')[] {
  return (['code', 'width', 'height', 'field'] as const).filter(
    (key) => source[key] !== sink[key] && !(key === 'field' && sink.field === 'none'),
  );
}

export const agree = (source: Format, sink: Format): boolean => disagreements(source, sink).length === 0;
