// The last stage: it resizes an image that is in place, and stores it as it was asked for.
import type { Sharp } from 'sharp';
import { join } from '../bytes';
import { recyclePicture } from '../convert/allocate';
import { pack } from '../convert/pack';
import { cutsLines, fittedSize, outright } from '../geometry/fit';
import { isSameSize } from '../geometry/placement';
import type { Pixels } from '../picture';
import { loadLoops } from '../simd/module';
import type { SizeOptions } from '../size-options';
import type { JpegImage, PixelImage } from './image';
import { runOnJpeg } from './run-on-jpeg';
import { runOnRgb } from './sharp';

/** `rgb-or-rgba` is whichever of the two takes less work. */
export type Output =
  | { readonly type: 'rgba' | 'rgb' | 'rgb-or-rgba' | 'grey' | 'png' }
  | { readonly type: 'jpeg'; readonly quality: number };

function packed({ data, width, height }: Pixels, channels: 1 | 3): Pixels {
  const result = pack(data, channels, loadLoops());
  recyclePicture(data);
  return { data: result, width, height };
}

const asRgb = (image: PixelImage): Pixels => (image.type === 'rgb' ? image : packed(image, 3));

function withOutput(image: Sharp, output: Output): Sharp {
  const colour = image.toColourspace('srgb');
  // Tables made for each picture would save a few bytes in a hundred, and take a second pass.
  if (output.type === 'jpeg') return colour.jpeg({ quality: output.quality, optimiseCoding: false });
  if (output.type === 'png') return colour.png();
  // Grey is made from RGBA here, so that it is the same with and without sharp.
  return output.type === 'rgba' || output.type === 'grey' ? colour.ensureAlpha().raw() : colour.raw();
}

/** What can be made at once, without sharp. */
function atOwnSize(image: JpegImage | PixelImage, output: Output): Pixels | undefined {
  const { width, height } = image;
  if (image.type === 'jpeg') return output.type === 'jpeg' ? { data: join(image.pieces), width, height } : undefined;
  const pixels = { data: image.data, width, height };
  if (output.type === image.type || output.type === 'rgb-or-rgba') return pixels;
  if (output.type === 'rgb') return packed(pixels, 3);
  return output.type === 'grey' ? packed(pixels, 1) : undefined;
}

export function encode(image: JpegImage | PixelImage, size: SizeOptions, output: Output): Pixels | Promise<Pixels> {
  const isResized = !isSameSize(image, fittedSize(image, size));
  const ready = isResized ? undefined : atOwnSize(image, output);
  if (ready) return ready;

  // sharp rounds a JPEG's size twice, which can make it differ by a pixel from any other frame's.
  const resize =
    image.type === 'jpeg' ? outright(image, size) : { width: size.width, height: size.height, fit: size.fit };
  const steps = (pipeline: Sharp): Sharp => withOutput(isResized ? pipeline.resize(resize) : pipeline, output);
  const result =
    image.type === 'jpeg' ? runOnJpeg(image, steps, { mayCut: cutsLines(image, size) }) : runOnRgb(asRgb(image), steps);
  return output.type === 'grey' ? result.then((rgba) => packed(rgba, 1)) : result;
}
