import { allocatePicture } from '../convert/allocate';
import { plainDevelop } from '../convert/develop';
import { beforeTurn } from '../geometry/placement';
import { simdDevelop } from '../simd/develop';
import { loadLoops } from '../simd/module';
import type { PixelImage, SensorImage } from './image';

/** Makes a raw sensor's samples into a picture: black level, white balance, demosaic, matrix and gamma. */
export function develop(image: SensorImage | PixelImage): PixelImage {
  if (image.type !== 'sensor') return image;
  const { samples, development, ...placed } = image;
  const { width, height, crop, rotation } = placed;
  const data = allocatePicture(width * height * 4);
  const loops = loadLoops();
  if (!loops) {
    plainDevelop(samples, development, data);
    return { ...placed, type: 'rgba', data };
  }
  // Most camera modules are upside down, and writing the pixels backwards saves a second pass over them.
  const isUpsideDown = rotation === 180;
  simdDevelop(loops, samples, development, isUpsideDown, data);
  if (!isUpsideDown) return { ...placed, type: 'rgba', data };
  return { ...placed, type: 'rgba', data, rotation: 0, crop: beforeTurn(crop, image, 180) };
}
