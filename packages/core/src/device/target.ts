import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { show } from '../values/arguments';
import type { CodeInfo, Fraction, FrameInterval, FrameSize, Mode, Size } from '../values/types';
import type { Port } from './port';

/**
 * A sub-device's pad or a video node: what the negotiation operators work on. Every method gives a cold Observable.
 * Enumerations are lazy, complete at the driver's EINVAL, and are never cached.
 */
export interface Target {
  /** The bus codes or pixel formats on offer. */
  codes(): Observable<CodeInfo>;
  /** The sizes of a code, as the driver lists them. If it lists none because it lacks the code, that is an error. */
  frameSizes(code: CodeInput): Observable<FrameSize>;
  /** The intervals of a code and size, as the driver lists them. */
  frameIntervals(format: Size & { readonly code: CodeInput }): Observable<FrameInterval>;
  /** Every code, size and interval, without repeats. Ranges are never expanded. */
  modes(): Observable<Mode>;
  /** The current format. */
  getFormat(): Observable<Format>;
  /** What the driver would make of a format. The device does not change. */
  tryFormat(format: FormatRequest): Observable<Format>;
  /** Sets a format and emits what the driver made of it: drivers adjust instead of refusing. */
  setFormat(format: FormatRequest): Observable<Format>;
  /** The current frame interval. */
  getFrameInterval(): Observable<Fraction>;
  /** Sets the frame interval, and emits the one that the driver chose. */
  setFrameInterval(interval: Fraction): Observable<Fraction>;
}

/** What is behind a public object. A media device opens its nodes on first use, so getting one is a task. */
export interface Inside<T> {
  readonly scope: Scope;
  readonly open: () => Task<T>;
}

/** Keys that keep the insides out of the public types, and out of JSON. */
export const PORT = Symbol('port');

export function insideOf<T>(object: unknown, key: symbol, expected: string): Inside<T> {
  const inside = (object as Partial<Record<symbol, Inside<T>>> | undefined)?.[key];
  if (!inside) throw new TypeError(`Expected ${expected}, not ${show(object)}`);
  return inside;
}

export const portOf = (target: Target): Inside<Port> =>
  insideOf(target, PORT, 'a pad, such as subdev.pad(0), or a video node');
