// Every operator sends a frame down one line of stages: read, develop, turn, and then resize and encode. What passes
// between them is an image that says what it is, so each stage can let through what needs nothing from it.
import type { Development, SensorState, Size } from '@rx-v4l2/core';
import type { BayerSource } from '../convert/bayer';

interface Placed extends Size {
  /** How many degrees clockwise it must still be turned. */
  readonly rotation: SensorState['rotation'];
}

/** A raw sensor's samples. They are the frame's own bytes, which may be lent. */
export interface SensorImage extends Placed {
  readonly type: 'sensor';
  readonly samples: BayerSource;
  readonly development: Development;
}

/** Four bytes for each pixel, or a whole JPEG file. It owns its bytes. */
export interface FinishedImage extends Placed {
  readonly type: 'rgba' | 'jpeg';
  readonly data: Buffer<ArrayBuffer>;
}

export type Image = SensorImage | FinishedImage;
