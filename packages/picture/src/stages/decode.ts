// Decodes the part of a JPEG that a crop needs. sharp decodes at a reduced size only if resizing is its first step, so
// for a small result the whole is scaled first, and the crop is made in that.
import type { Rectangle, Size } from '@rx-v4l2/core';
import type { Sharp } from 'sharp';
import { scaledSize } from '../geometry/fit';
import { isSameSize, turnedSize, wholeOf } from '../geometry/placement';
import type { SizeOptions } from '../size-options';
import type { JpegImage, PixelImage } from './image';
import { runOnJpeg } from './run-on-jpeg';

/** Below this, libjpeg decodes at the full size anyway, and a crop that is made first is exact. */
const LEAST_REDUCTION = 3;
/** A crop in a scaled picture is off by up to half a pixel, so it is made no smaller than this, and scaled again. */
const SHORTEST_SIDE = 128;

/** The size to which the whole must be scaled for the crop to become `wanted`, and where the crop then lies. */
function scaleAround({ width, height, crop }: JpegImage, wanted: Size): { whole: Size; part: Rectangle } {
  const across = wanted.width / crop.width;
  const down = wanted.height / crop.height;
  const whole = { width: Math.round(width * across), height: Math.round(height * down) };
  const left = Math.min(Math.round(crop.left * across), whole.width - wanted.width);
  const top = Math.min(Math.round(crop.top * down), whole.height - wanted.height);
  return { whole, part: { left, top, ...wanted } };
}

/** Gives RGBA that is cropped, and that may be scaled already. It is still to be turned and mirrored. */
export function decode(image: JpegImage, size: SizeOptions): Promise<PixelImage> {
  const { crop, rotation, mirror } = image;
  const scaled = turnedSize(scaledSize(turnedSize(crop, rotation), size), rotation);
  const factor = isSameSize(image, crop) ? 1 : Math.ceil(SHORTEST_SIDE / Math.min(scaled.width, scaled.height));
  const wanted = { width: factor * scaled.width, height: factor * scaled.height };
  const reduction = Math.min(crop.width / wanted.width, crop.height / wanted.height);

  function cut(pipeline: Sharp): Sharp {
    if (reduction < LEAST_REDUCTION) return pipeline.extract(crop);
    const { whole, part } = scaleAround(image, wanted);
    return pipeline.resize({ ...whole, fit: 'fill' }).extract(part);
  }

  const steps = (pipeline: Sharp): Sharp => cut(pipeline).toColourspace('srgb').ensureAlpha().raw();
  const decoding = runOnJpeg(image, steps, { mayCut: true });
  return decoding.then((pixels) => ({
    ...pixels,
    type: 'rgba',
    data: pixels.data as Buffer<ArrayBuffer>,
    crop: wholeOf(pixels),
    rotation,
    mirror,
  }));
}
