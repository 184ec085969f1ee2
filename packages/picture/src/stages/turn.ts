import { allocatePicture } from '../convert/allocate';
import type { FinishedImage } from './image';

/** A quarter turn reads across and writes down. Doing that in tiles keeps both in the processor's cache. */
const TILE = 32;

const pixelsOf = (rgba: Buffer<ArrayBuffer>): Uint32Array =>
  new Uint32Array(rgba.buffer, rgba.byteOffset, rgba.length / 4);

function quarterTurn({ data, width, height }: FinishedImage, isClockwise: boolean): Buffer<ArrayBuffer> {
  const turned = allocatePicture(data.length);
  const from = pixelsOf(data);
  const to = pixelsOf(turned);
  for (let top = 0; top < height; top += TILE) {
    const bottom = Math.min(top + TILE, height);
    for (let x = 0; x < width; x++) {
      const line = (isClockwise ? x : width - 1 - x) * height;
      for (let y = top; y < bottom; y++) to[line + (isClockwise ? height - 1 - y : y)] = from[y * width + x] ?? 0;
    }
  }
  return turned;
}

/** Stands pixels upright. A JPEG keeps its `rotation`, and is turned as it is decoded. */
export function turnUpright(image: FinishedImage): FinishedImage {
  const { type, rotation, width, height } = image;
  if (type === 'jpeg' || rotation === 0) return image;
  if (rotation === 180) {
    pixelsOf(image.data).reverse();
    return { ...image, rotation: 0 };
  }
  return { type, data: quarterTurn(image, rotation === 90), width: height, height: width, rotation: 0 };
}
