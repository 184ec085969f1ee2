import type { Format } from '@rx-v4l2/ioctl';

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
  /** The driver says that the data may be damaged. */
  readonly error: boolean;
}

/** How to capture. */
export interface CaptureOptions {
  /** How many buffers to ask the driver for; 6 unless given. More ride out longer stalls, but add to the delay after one. */
  readonly buffers?: number;
}
