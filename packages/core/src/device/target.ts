import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { show } from '../values/arguments';
import type { CodeInfo, Fraction, FrameInterval, FrameSize, Mode, Size } from '../values/types';
import type { Port } from './port';

/**
 * Something that has a format to negotiate: a video node, such as a webcam, or a pad of a sub-device, such as a sensor.
 *
 * Every method gives a cold Observable, which asks the driver nothing until it is subscribed to. A list is read one
 * entry at a time, so unsubscribing early saves the rest. Lists are never cached, because they can change with other
 * settings.
 */
export interface Target {
  /**
   * Emits each code on offer: pixel formats such as `'YUYV'` on a video node, bus codes such as `'UYVY8_1X16'` on a
   * pad.
   */
  codes(): Observable<CodeInfo>;
  /**
   * Emits each size, or span of sizes, that the driver lists for a code. If it lists none because it does not have the
   * code, the result is an error.
   */
  frameSizes(code: CodeInput): Observable<FrameSize>;
  /** Emits each frame interval (the seconds from one frame to the next) that the driver lists for a code and size. */
  frameIntervals(format: Size & { readonly code: CodeInput }): Observable<FrameInterval>;
  /**
   * Emits every combination of code, size and frame interval that the driver lists, without repeats. A span of sizes or
   * intervals stays one entry, since it can stand for millions.
   */
  modes(): Observable<Mode>;
  /** Emits the format that is set now. */
  getFormat(): Observable<Format>;
  /** Emits the format that the driver would choose if it were asked for this one. The device does not change. */
  tryFormat(format: FormatRequest): Observable<Format>;
  /**
   * Sets a format, and emits the one that the driver chose. Check it: a driver that cannot give a format picks another,
   * and reports no error.
   */
  setFormat(format: FormatRequest): Observable<Format>;
  /** Emits the frame interval that is set now. */
  getFrameInterval(): Observable<Fraction>;
  /** Sets the frame interval, and emits the one that the driver chose. */
  setFrameInterval(interval: Fraction): Observable<Fraction>;
}

/** A resource, with the scope that owns it. A media device opens its nodes on first use, so getting one is a task. */
export interface Scoped<T> {
  readonly scope: Scope;
  readonly open: () => Task<T>;
}

/**
 * The key under which a pad or a video node keeps its `Scoped`. A symbol stays out of the public types, and of JSON.
 */
export const PORT = Symbol('port');

export function scopedOf<T>(object: unknown, key: symbol, expected: string): Scoped<T> {
  const scoped = (object as Partial<Record<symbol, Scoped<T>>> | undefined)?.[key];
  if (!scoped) throw new TypeError(`Expected ${expected}, not ${show(object)}`);
  return scoped;
}

export const portOf = (target: Target): Scoped<Port> =>
  scopedOf(target, PORT, 'a pad, such as subdev.pad(0), or a video node');
