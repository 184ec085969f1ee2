import { allocatePicture } from '../convert/allocate';
import { plainDevelop } from '../convert/develop';
import { simdDevelop } from '../simd/develop';
import { loadLoops } from '../simd/module';
import type { FinishedImage, Image } from './image';

/** Makes a raw sensor's samples into a picture: black level, white balance, demosaic, matrix and gamma. */
export function develop(image: Image): FinishedImage {
  if (image.type !== 'sensor') return image;
  const { samples, development, width, height, rotation } = image;
  const data = allocatePicture(width * height * 4);
  const loops = loadLoops();
  if (!loops) {
    plainDevelop(samples, development, data);
    return { type: 'rgba', data, width, height, rotation };
  }
  // Most camera modules are upside down, and writing the pixels backwards saves a second pass over them.
  const isUpsideDown = rotation === 180;
  simdDevelop(loops, samples, development, isUpsideDown, data);
  return { type: 'rgba', data, width, height, rotation: isUpsideDown ? 0 : rotation };
}
