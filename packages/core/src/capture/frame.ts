import type { Format, PlaneFormat } from '@rx-v4l2/ioctl';
import type { SensorState } from '../values/sensor-state';
import type { Settings } from '../values/types';

/** One captured picture. Unless it is `lent`, it owns its bytes, and can be kept for any time. */
export interface Frame {
  /** The data of each plane in memory, without any header or unused tail. Most formats have one. */
  readonly planes: Uint8Array[];
  /** How to read `planes`. */
  readonly format: Format;
  /** The driver's count of frames. */
  readonly sequence: number;
  /** In milliseconds, by the driver's clock: for nearly all, the one that `process.hrtime` reads. */
  readonly timestamp: number;
  /** How many frames were lost since the one before. */
  readonly dropped: number;
  /** The data may be damaged: the driver says so, or the frame is shorter than its format, or is a JPEG that lacks a part. */
  readonly error: boolean;
  /**
   * Whether a compressed frame stands alone, so that a decoder can start at it. Every JPEG does. It is absent for formats
   * that are not compressed, and where neither the frame's bytes nor the driver say.
   */
  readonly keyframe?: boolean;
  /**
   * Which half of an interlaced picture it is, when `format.field` is `'alternate'`, `'top'` or `'bottom'`. Alternate
   * fields come two to each `interval`, and a pair shares its `sequence`. A frame with all its lines has no `field`.
   */
  readonly field?: 'top' | 'bottom';
  /** Its bytes are the driver's, and are valid only until the subscriber returns. See {@link CaptureOptions.lend}. */
  readonly lent?: true;
  /**
   * From a raw sensor, or one that is mounted on its side or upside down: how the frame was exposed, and how to make a
   * true picture of it. Only `camera()` adds it, and not with `automatic: false`.
   */
  readonly sensor?: SensorState;
}

/** A {@link Frame} as `frames()` and `camera()` emit it, with types that say all that is known of it. */
export interface CapturedFrame extends Frame {
  /**
   * Unless the frame is lent, each has an `ArrayBuffer` of its own, so it can go into a `Blob`, a `Response` or a
   * transfer list. There is always a first.
   */
  readonly planes: [ReturnType<Uint8Array['slice']>, ...ReturnType<Uint8Array['slice']>[]];
  /** How to read `planes`. From a camera it also has the frame `interval`, if that is known. */
  readonly format: Settings & { readonly planes: readonly PlaneFormat[] };
}

/** How to capture. */
export interface CaptureOptions {
  /** How many buffers to ask the driver for; 6 unless given. More ride out longer stalls, but add to the delay after one. */
  readonly buffers?: number;
  /**
   * Milliseconds without a frame, after which the stream ends with an error of the kind `timeout`. Unless given, a
   * camera waits ten seconds, and a video node for ever.
   */
  readonly timeout?: number;
  /** Skips the frames that piled up while the subscriber was busy, so that each one is fresh. `dropped` counts them. */
  readonly newestOnly?: boolean;
  /**
   * Lends the driver's own buffer instead of a copy, which saves CPU time. Use or copy the bytes before your subscriber
   * returns. After that, using `frame.planes` throws, and a plane that you kept shows later pictures or zeroes; neither
   * can crash the process. In a worker thread and in Electron the bytes are copied all the same.
   */
  readonly lend?: boolean;
}
