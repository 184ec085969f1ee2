import { _checkRecord, type Rectangle } from '@rx-v4l2/core';
import { checkSizeOptions, checkWholeNumber, LONGEST_SIDE, show, type SizeOptions } from './size-options';

/** What every operator that makes pictures or video takes. They act in this order: crop, rotate, mirror, then the size. */
export interface PictureOptions extends SizeOptions {
  /** The part to keep, in pixels of the upright frame. It must lie within the frame. */
  readonly crop?: Rectangle;
  /** Degrees clockwise. */
  readonly rotate?: 0 | 90 | 180 | 270;
  /** Swaps left and right. */
  readonly mirror?: boolean;
  /**
   * For grey and depth: the samples that become black and white, in the format's own units. `'auto'` takes them from each
   * frame, and is what depth has unless it is given. It has no effect on colour.
   */
  readonly levels?: readonly [black: number, white: number] | 'auto';
}

export const pictureOptionNames = ['crop', 'rotate', 'mirror', 'width', 'height', 'fit', 'levels'];

const LARGEST_SAMPLE = 0xffff;

function readCrop(crop: Rectangle): Rectangle {
  const names = ['left', 'top', 'width', 'height'] as const;
  _checkRecord('crop', crop, names);
  for (const name of names) {
    if (crop[name] === undefined) throw new TypeError(`crop.${name} is missing. A crop has ${names.join(', ')}`);
    checkWholeNumber(`crop.${name}`, crop[name], name === 'left' || name === 'top' ? 0 : 1, LONGEST_SIDE);
  }
  return { ...crop };
}

function readLevels(levels: unknown): PictureOptions['levels'] {
  if (levels === undefined || levels === 'auto') return levels;
  if (Array.isArray(levels) && levels.length === 2) {
    const [black, white] = levels as unknown[];
    const areNumbers = typeof black === 'number' && typeof white === 'number';
    if (areNumbers && black >= 0 && black < white && white <= LARGEST_SAMPLE) return [black, white];
  }
  const given = Array.isArray(levels) ? `[${levels.map(show).join(', ')}]` : show(levels);
  throw new RangeError(
    `levels must be 'auto', or [black, white] from 0 to ${LARGEST_SAMPLE} with black below white, not ${given}`,
  );
}

/** Gives a checked copy of these options alone. `others` are the names of the operator's own. */
export function readPictureOptions(options: PictureOptions, others: readonly string[] = []): PictureOptions {
  const names = [...others, ...pictureOptionNames];
  const { crop, rotate, mirror, width, height, fit, levels } = _checkRecord('options', options, names);
  checkSizeOptions(options);
  if (rotate !== undefined && ![0, 90, 180, 270].includes(rotate))
    throw new RangeError(`rotate must be 0, 90, 180 or 270, not ${show(rotate)}`);
  if (mirror !== undefined && typeof mirror !== 'boolean')
    throw new TypeError(`mirror must be true or false, not ${show(mirror)}`);
  return {
    crop: crop === undefined ? undefined : readCrop(crop),
    rotate,
    mirror,
    width,
    height,
    fit,
    levels: readLevels(levels),
  };
}
