import { _clamp as clamp, type Rectangle, type Size } from '@rx-v4l2/core';

export const whole = ({ width, height }: Size): Rectangle => ({ left: 0, top: 0, width, height });

/** Shrinks a rectangle to its bounds, and then moves it inside them. */
export function fitInside(wanted: Rectangle, bounds: Size, smallest: Size = { width: 1, height: 1 }): Rectangle {
  const width = clamp(wanted.width, smallest.width, bounds.width);
  const height = clamp(wanted.height, smallest.height, bounds.height);
  return {
    left: clamp(wanted.left, 0, bounds.width - width),
    top: clamp(wanted.top, 0, bounds.height - height),
    width,
    height,
  };
}
