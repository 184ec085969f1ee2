// Every operator sends a frame down one line of stages: read, develop, place, and then resize and encode. What passes
// between them is an image that says what it is, so each stage can let through what needs nothing from it.
import type { Development, Size } from '@rx-v4l2/core';
import type { BayerSource } from '../convert/bayer';
import type { Placement } from '../geometry/placement';
import type { JpegParts } from '../jpeg-file';

/** Its own size, and what is still to be done to it. */
interface Placed extends Size, Placement {}

/** A raw sensor's samples. They are the frame's own bytes, which may be lent. */
export interface SensorImage extends Placed {
  readonly type: 'sensor';
  readonly samples: BayerSource;
  readonly development: Development;
}

/** A camera's JPEG. Its pieces are the frame's own bytes too. */
export interface JpegImage extends Placed, JpegParts {
  readonly type: 'jpeg';
}

/** It owns its bytes, and a stage that makes new ones recycles them. Only an image that is in place can be `rgb`. */
export interface PixelImage extends Placed {
  readonly type: 'rgba' | 'rgb';
  readonly data: Buffer<ArrayBuffer>;
}

export type Image = SensorImage | JpegImage | PixelImage;
