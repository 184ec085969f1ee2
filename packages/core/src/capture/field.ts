import { names, type Format } from '@rx-v4l2/ioctl';
import type { Frame } from './frame';

/** The one field that a buffer holds. Drivers are careless with a buffer's own word, so it counts only where it must. */
export function fieldOf(format: Format, ofBuffer: number): Frame['field'] {
  const field = format.field === 'alternate' ? names.field.name(ofBuffer) : format.field;
  return field === 'top' || field === 'bottom' ? field : undefined;
}
