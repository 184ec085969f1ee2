import type { Frame, Size } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { defer, type OperatorFunction } from 'rxjs';
import { recyclePicture } from '../convert/allocate';
import { encodingOf, isLimitedRange } from '../convert/colour';
import { isSequential } from '../convert/convert';
import { i420FromRgb, i420FromYuv } from '../convert/i420';
import { planesOf } from '../convert/lines';
import { yuvSource } from '../convert/yuv';
import { layoutOf } from '../formats';
import { evenSize, outright } from '../geometry/fit';
import { isInPlace, isSameSize, placementOf, turnedSize } from '../geometry/placement';
import { jpegParts } from '../jpeg-file';
import { oneAtATime } from '../one-at-a-time';
import type { Picture, Pixels } from '../picture';
import type { PictureOptions } from '../picture-options';
import { loadLoops } from '../simd/module';
import { render } from '../stages/render';

/** Most cameras' YUV needs only to be sorted into planes. */
function sortedSamples(frame: Frame, size: Size): Pixels | undefined {
  const { format } = frame;
  const { family, cell } = traitsOf(format.code);
  const layout = layoutOf(format);
  const loops = loadLoops();
  if (!loops || family !== 'yuv' || cell[0] !== 2 || layout.type === 'jpeg' || layout.type === 'samples')
    return undefined;
  if (encodingOf(format) !== '601' || !isLimitedRange(format) || isSequential(format)) return undefined;
  return { data: i420FromYuv(yuvSource(format, planesOf(frame, layout), layout), size, loops), ...size };
}

/**
 * Gives a function that makes each frame of one stream into I420. The first frame sets the size, which is rounded down
 * to even. A later frame that would come out at another size is fitted into that, with bars unless `fit` says otherwise.
 */
export function i420Renderer(options: PictureOptions): (frame: Frame) => Pixels | Promise<Pixels> {
  let fixed: Size | undefined;
  return (frame) => {
    const stored = layoutOf(frame.format).type === 'jpeg' ? jpegParts(frame.planes[0]) : frame.format;
    const placement = placementOf(stored, frame.sensor, options);
    const own = outright(turnedSize(placement.crop, placement.rotation), options);
    fixed ??= evenSize(own);
    const size = fixed;
    const hasThatSize = isSameSize(evenSize(own), size) && Math.min(own.width, own.height) > 1;
    if (hasThatSize && isInPlace(stored, placement) && isSameSize(stored, own)) {
      const sorted = sortedSamples(frame, size);
      if (sorted) return sorted;
    }

    const fit = options.fit === 'cover' || options.fit === 'fill' ? options.fit : 'contain';
    const rgb = render(frame, { ...options, ...(hasThatSize ? own : { ...size, fit }) }, { type: 'rgb-or-rgba' });
    function finish(pixels: Pixels): Pixels {
      const data = i420FromRgb(pixels, size, loadLoops());
      recyclePicture(pixels.data);
      return { data, ...size };
    }
    return 'then' in rgb ? rgb.then(finish) : finish(rgb);
  };
}

/** Pictures whose `data` is tight I420, in BT.601 and limited range, all of one size. `options` must have been checked. */
export function toI420(options: PictureOptions): OperatorFunction<Frame | Picture, Picture> {
  return (frames) => defer(() => frames.pipe(oneAtATime(i420Renderer(options))));
}
