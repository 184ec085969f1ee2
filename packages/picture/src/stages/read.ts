import type { Development, Frame, SensorState } from '@rx-v4l2/core';
import { convert, isSequential, samplesIn } from '../convert/convert';
import { layoutOf } from '../formats';
import { jpegFile } from '../jpeg-file';
import { loadLoops } from '../simd/module';
import type { Image } from './image';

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

function rotationOf({ sensor }: Frame): SensorState['rotation'] {
  const rotation = sensor?.rotation ?? 0;
  if ([0, 90, 180, 270].includes(rotation)) return rotation;
  throw new RangeError('frame.sensor.rotation must be 0, 90, 180 or 270');
}

/** The first stage. It converts what needs no developing, and leaves a JPEG as it is. */
export function read(frame: Frame): Image {
  const layout = layoutOf(frame.format);
  const rotation = rotationOf(frame);
  if (layout.type === 'jpeg') return { type: 'jpeg', ...jpegFile(frame.planes[0]), rotation };
  const { width, height } = frame.format;
  const development = frame.sensor?.development;
  if (development && layout.type === 'samples' && !isSequential(frame.format)) {
    checkDevelopment(development);
    return { type: 'sensor', samples: samplesIn(frame, layout), development, width, height, rotation };
  }
  return { type: 'rgba', data: convert(frame, layout, loadLoops()), width, height, rotation };
}
