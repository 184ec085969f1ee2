// A crop is given in the upright frame, and is cheapest to make in the frame as it is stored, before anything is turned.
import type { Rectangle, SensorState, Size } from '@rx-v4l2/core';
import type { PictureOptions } from '../picture-options';

export type Rotation = SensorState['rotation'];

/** What to do to stored pixels, in this order. */
export interface Placement {
  readonly crop: Rectangle;
  /** Degrees clockwise. */
  readonly rotation: Rotation;
  readonly mirror: boolean;
}

export const wholeOf = ({ width, height }: Size): Rectangle => ({ left: 0, top: 0, width, height });

export const isSameSize = (one: Size, other: Size): boolean => one.width === other.width && one.height === other.height;

/** Whether there is nothing to do. */
export function isInPlace(stored: Size, { crop, rotation, mirror }: Placement): boolean {
  return isSameSize(stored, crop) && rotation === 0 && !mirror;
}

export function turnedSize({ width, height }: Size, rotation: Rotation): Size {
  return rotation % 180 === 0 ? { width, height } : { width: height, height: width };
}

/** Where a rectangle of a turned picture lay, when the picture had the size `stored`. */
export function beforeTurn(rectangle: Rectangle, stored: Size, rotation: Rotation): Rectangle {
  const { left, top, width, height } = rectangle;
  const size = turnedSize(rectangle, rotation);
  switch (rotation) {
    case 0:
      return rectangle;
    case 90:
      return { left: top, top: stored.height - left - width, ...size };
    case 180:
      return { left: stored.width - left - width, top: stored.height - top - height, ...size };
    case 270:
      return { left: stored.width - top - height, top: left, ...size };
  }
}

export function placementOf(stored: Size, sensor: SensorState | undefined, options: PictureOptions): Placement {
  const mounting = sensor?.rotation ?? 0;
  if (![0, 90, 180, 270].includes(mounting)) throw new RangeError('frame.sensor.rotation must be 0, 90, 180 or 270');
  const upright = turnedSize(stored, mounting);
  const { crop = wholeOf(upright), rotate = 0, mirror = false } = options;
  if (crop.left + crop.width > upright.width || crop.top + crop.height > upright.height) {
    const asked = `${crop.width}x${crop.height} at left ${crop.left}, top ${crop.top}`;
    throw new RangeError(`crop must lie within the frame, which is ${upright.width}x${upright.height}. It is ${asked}`);
  }
  return { crop: beforeTurn(crop, stored, mounting), rotation: ((mounting + rotate) % 360) as Rotation, mirror };
}
