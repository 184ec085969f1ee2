import type { Size } from '@rx-v4l2/core';
import { allocatePicture, recyclePicture } from '../convert/allocate';
import { beforeTurn, isInPlace, turnedSize, wholeOf } from '../geometry/placement';
import type { PixelImage } from './image';

/** A quarter turn reads down and writes across. Doing that in strips of this width keeps both in the processor's cache. */
const STRIP = 32;

const wordsOf = (rgba: Buffer<ArrayBuffer>): Uint32Array =>
  new Uint32Array(rgba.buffer, rgba.byteOffset, rgba.length / 4);

/** Which of the image's pixels goes to a place in the result. */
function sourceOf({ width, crop, rotation, mirror }: PixelImage, result: Size, x: number, y: number): number {
  const pixel = { left: mirror ? result.width - 1 - x : x, top: y, width: 1, height: 1 };
  const { left, top } = beforeTurn(pixel, crop, rotation);
  return (crop.top + top) * width + crop.left + left;
}

/** Crops, turns and mirrors RGBA in one pass. */
export function place(image: PixelImage): PixelImage {
  if (isInPlace(image, image)) return image;
  const size = turnedSize(image.crop, image.rotation);
  const { width, height } = size;
  const data = allocatePicture(4 * width * height);
  const from = wordsOf(image.data);
  const to = wordsOf(data);
  const first = sourceOf(image, size, 0, 0);
  const across = sourceOf(image, size, 1, 0) - first;
  const down = sourceOf(image, size, 0, 1) - first;

  if (Math.abs(across) === 1) {
    for (let y = 0; y < height; y++) {
      const start = first + y * down - (across < 0 ? width - 1 : 0);
      const line = to.subarray(y * width, (y + 1) * width);
      line.set(from.subarray(start, start + width));
      if (across < 0) line.reverse();
    }
  } else {
    for (let left = 0; left < width; left += STRIP) {
      const right = Math.min(left + STRIP, width);
      for (let y = 0; y < height; y++) {
        for (let x = left; x < right; x++) to[y * width + x] = from[first + y * down + x * across] ?? 0;
      }
    }
  }
  recyclePicture(image.data);
  return { type: 'rgba', data, ...size, crop: wholeOf(size), rotation: 0, mirror: false };
}
