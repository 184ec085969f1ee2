import { codeValue, type Code } from '@rx-v4l2/ioctl';
import { checkFamily } from '../device/port';
import { pictureFirst, type Preference } from '../formats/preference';
import { codesOf, readConstraints, type Constraints, type NumberRange, type Wishes } from '../negotiation/constraints';
import { record } from '../values/arguments';
import type { Size } from '../values/types';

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

// `'max'` is asked for as these ideals. They are so far off that every offer misses them almost alike. So they decide
// only between offers that suit the other wishes equally, and the size decides before the rate.
const FAR_SIZE = 0xffff;
const FAR_RATE = 1e6;

export interface Request {
  readonly wishes: Wishes;
  /** The sides that are to be as long as they can. */
  readonly longest: readonly (keyof Size)[];
}

export function readRequest(constraints: CameraConstraints = {}): Request {
  const { width, height, frameRate, ...rest } = record('constraints', constraints);
  const side = (own: typeof width, other: typeof width): Constraints['width'] =>
    own === 'max' ? FAR_SIZE : (own ?? (other === 'max' ? FAR_SIZE : undefined));
  const sides = { width: side(width, height), height: side(height, width) };
  const wishes = readConstraints({ ...rest, ...sides, frameRate: frameRate === 'max' ? FAR_RATE : frameRate });
  checkFamily('node', codesOf(wishes));
  return { wishes, longest: (['width', 'height'] as const).filter((name) => sides[name] === FAR_SIZE) };
}

/** A scaler can make a picture larger than its source, which is not what `'max'` is for. */
export function limitedTo(source: Size | undefined, { wishes, longest }: Request): Wishes {
  const limits = source ? longest.map((name) => [name, { ideal: FAR_SIZE, max: source[name] }] as const) : [];
  return { ...wishes, ...Object.fromEntries(limits) };
}

/** A code that was asked for is as good as any. */
export function preferenceFor(wishes: Wishes): Preference {
  const named = new Set(codesOf(wishes).map(codeValue));
  return (code: Code) => (named.has(codeValue(code)) ? 0 : pictureFirst(code));
}
