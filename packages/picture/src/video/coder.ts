import type { Frame } from '@rx-v4l2/core';
import type { Observer } from 'rxjs';
import type { Stamp } from './clock';
import type { EncodedFrame } from './h264';

/** One way of making a stream's frames into H.264. */
export interface Coder {
  /** `hasRoom` is false when the frame must be dropped. It may throw, and is then told to end. */
  add(frame: Frame, stamp: Stamp, hasRoom: boolean): void;
  /** No more frames will come. It emits those that it has, and completes. */
  end(): void;
  /** Ends at once, and leaves no process. */
  stop(): void;
}

export type CoderOutput = Observer<EncodedFrame>;
