// Every operator sends a frame down one line of stages: read, develop, place, and then resize and encode. What passes
// between them is an image that says what it is, so each stage can let through what needs nothing from it.
import type { Development, Size } from '@rx-v4l2/core';
import type { BayerSource } from '../convert/bayer';
import type { Placement } from '../geometry/placement';

/** Its own size, and what is still to be done to it. */
interface Placed extends Size, Placement {}

/** A raw sensor's samples. They are the frame's own bytes, which may be lent. */
export interface SensorImage extends Placed {
  readonly type: 'sensor';
  readonly samples: BayerSource;
  readonly development: Development;
}

/** Pixels, or a whole JPEG file. It owns its bytes. Only an image that is in place can be `rgb`. */
export interface FinishedImage extends Placed {
  readonly type: 'rgba' | 'rgb' | 'jpeg';
  readonly data: Buffer<ArrayBuffer>;
}

export type Image = SensorImage | FinishedImage;
