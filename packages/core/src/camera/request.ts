import { checkFamily } from '../device/port';
import { codesOf, MOST, readConstraints } from '../negotiation/constraints';
import type { Constraints, NumberRange, Wishes } from '../negotiation/constraints';
import { record } from '../values/arguments';

/**
 * What to ask a camera for. It is {@link Constraints}, where `'max'` also asks for the most that the camera has once the
 * other wishes are met. A `code` is a pixel format.
 */
export interface CameraConstraints extends Omit<Constraints, 'width' | 'height' | 'frameRate'> {
  /** In pixels. `'max'`, with no `height`, is the largest size that is not enlarged from a smaller one. */
  readonly width?: number | NumberRange | 'max';
  /** In pixels. */
  readonly height?: number | NumberRange | 'max';
  /** Frames a second. */
  readonly frameRate?: number | NumberRange | 'max';
}

export function readRequest(constraints: CameraConstraints = {}): Wishes {
  const { width, height, frameRate, ...rest } = record('constraints', constraints);
  const side = (own: typeof width, other: typeof width): Constraints['width'] =>
    own === 'max' || (own === undefined && other === 'max') ? MOST : own;
  const sides = { width: side(width, height), height: side(height, width) };
  const wishes = readConstraints({ ...rest, ...sides, frameRate: frameRate === 'max' ? MOST : frameRate });
  checkFamily('node', codesOf(wishes));
  return wishes;
}
