import type { Format, PlaneFormat } from '@rx-v4l2/ioctl';

/** One captured picture. It owns its bytes, so it can be kept for any time. */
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
  /** The data may be damaged: the driver says so, or the frame is shorter than its format, or is a JPEG with no end. */
  readonly error: boolean;
}

/** A {@link Frame} as `frames()` emits it, with types that say all that is known of it. */
export interface CapturedFrame extends Frame {
  /** Each has an `ArrayBuffer` of its own, so it can go into a `Blob`, a `Response` or a transfer list. There is always a first. */
  readonly planes: [ReturnType<Uint8Array['slice']>, ...ReturnType<Uint8Array['slice']>[]];
  /** How to read `planes`. */
  readonly format: Format & { readonly planes: readonly PlaneFormat[] };
}

/** How to capture. */
export interface CaptureOptions {
  /** How many buffers to ask the driver for; 6 unless given. More ride out longer stalls, but add to the delay after one. */
  readonly buffers?: number;
  /** Milliseconds without a frame, after which the stream ends with an error of the kind `timeout`. None unless given. */
  readonly timeout?: number;
  /** Skips the frames that piled up while the subscriber was busy, so that each one is fresh. `dropped` counts them. */
  readonly newestOnly?: boolean;
}
