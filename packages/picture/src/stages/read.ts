import type { Development, Frame } from '@rx-v4l2/core';
import { convert, convertToRgb, isSequential, samplesIn, weave } from '../convert/convert';
import { levelsFor, stretch } from '../convert/levels';
import { windowAround, type RawLayout } from '../convert/lines';
import { layoutOf } from '../formats';
import { isInPlace, placementOf, wholeOf } from '../geometry/placement';
import { jpegParts } from '../jpeg-file';
import type { PictureOptions } from '../picture-options';
import { loadLoops } from '../simd/module';
import type { Image, PixelImage, SensorImage } from './image';

const areNumbers = (values: unknown, count: number, min: number, max: number): boolean =>
  Array.isArray(values) &&
  values.length === count &&
  values.every((value) => typeof value === 'number' && value >= min && value <= max);

/** A program may have changed these, or made them itself. The limits are those of the SIMD loops. */
function checkDevelopment({ blackLevel, whiteBalance, digitalGain, matrix }: Development): void {
  const rules = [
    [areNumbers([blackLevel], 1, 0, 0.5), 'blackLevel must be a number from 0 to 0.5'],
    [areNumbers(whiteBalance, 3, 0, 256), 'whiteBalance must be three numbers from 0 to 256'],
    [areNumbers([digitalGain], 1, 0, 64), 'digitalGain must be a number from 0 to 64'],
    [areNumbers(matrix, 9, -5, 5), 'matrix must be nine numbers from -5 to 5'],
  ] as const;
  for (const [holds, rule] of rules) if (!holds) throw new RangeError(`frame.sensor.development.${rule}`);
}

/**
 * Converts the needed part of what needs no developing. With `prefersRgb`, an image that is in place already may have
 * three bytes for each pixel.
 */
export function readUncompressed(
  frame: Frame,
  layout: RawLayout,
  options: PictureOptions,
  prefersRgb = false,
): SensorImage | PixelImage {
  const { format } = frame;
  const { crop, rotation, mirror } = placementOf(format, frame.sensor, options);
  const window = isSequential(format) ? wholeOf(format) : windowAround(crop, format);
  const cropOfWindow = { ...crop, left: crop.left - window.left, top: crop.top - window.top };
  const placed = { width: window.width, height: window.height, crop: cropOfWindow, rotation, mirror };

  const levels = levelsFor(format, options.levels);
  if (levels && layout.type === 'samples') {
    const data = stretch(samplesIn(frame, layout, window), format, levels, cropOfWindow);
    return { type: 'rgba', data: isSequential(format) ? weave(data, format) : data, ...placed };
  }
  const development = frame.sensor?.development;
  if (development && layout.type === 'samples' && !isSequential(format)) {
    checkDevelopment(development);
    return { type: 'sensor', samples: samplesIn(frame, layout, window), development, ...placed };
  }
  const rgb = prefersRgb && isInPlace(placed, placed) && convertToRgb(frame, layout, loadLoops(), window);
  if (rgb) return { type: 'rgb', data: rgb, ...placed };
  return { type: 'rgba', data: convert(frame, layout, loadLoops(), window), ...placed };
}

/** The first stage. It leaves a JPEG as it is. */
export function read(frame: Frame, options: PictureOptions, prefersRgb = false): Image {
  const layout = layoutOf(frame.format);
  if (layout.type !== 'jpeg') return readUncompressed(frame, layout, options, prefersRgb);
  const jpeg = jpegParts(frame.planes[0]);
  return { type: 'jpeg', ...jpeg, ...placementOf(jpeg, frame.sensor, options) };
}
