// The terms in which a survey describes a block, a sub-device that pictures pass through. A *resizer* is one of its means
// of changing a picture's size: a crop or a scaler.
import type { Code, Format } from '@rx-v4l2/ioctl';
import type { Port } from '../../device/port';
import type { Rectangle } from '../../values/types';

/**
 * The places where a sub-device can change a picture's size, in the order in which the picture passes them and the
 * kernel wants them set. The compose rectangle and the source pad's format scale; the other two crop.
 */
export const RECTANGLES = ['sink-crop', 'compose', 'source-crop'] as const;
export type RectangleResizer = (typeof RECTANGLES)[number];
export type BlockResizer = RectangleResizer | 'source-size';

/** A video node can have a crop and a scaler too. */
export type Resizer = BlockResizer | 'node-crop' | 'node-scale';

export const isCrop = (resizer: Resizer): boolean => resizer.endsWith('crop');

/** Where a rectangle is: on which pad, and under which name. */
export const RECTANGLE_PLACES = {
  'sink-crop': ['sink', 'crop'],
  compose: ['sink', 'compose'],
  'source-crop': ['source', 'crop'],
} as const;

/** What a block can do to the size of one kind of data. */
export interface Geometry {
  /**
   * The rectangles that can be set. A plan sets each of them, because some drivers keep an old one when the format
   * changes.
   */
  readonly rectangles: readonly RectangleResizer[];
  /** The resizers that made a picture smaller in a trial. */
  readonly resizers: readonly BlockResizer[];
  /** Its scaler also made a picture larger. */
  readonly enlarges: boolean;
}

/** What one way through a sub-device can do with one code. */
export interface Abilities extends Geometry {
  /** The codes that can come out, the least altered first. None if it does not take the code. */
  readonly outputs: readonly Code[];
  /** Its trials show nothing, so it is only taken to pass on what it is fed, or to convert as it does now. */
  readonly isBlind?: boolean;
}

export const NO_GEOMETRY: Geometry = { rectangles: [], resizers: [], enlarges: false };

/** One way through a sub-device. */
export interface BlockPads {
  readonly sink: Port;
  readonly source: Port;
}

/** How one way through a sub-device is set. A pad that has no format has none here, and passes on what it gets. */
export interface BlockSetting {
  readonly sink?: Format;
  readonly rectangles: Readonly<Partial<Record<RectangleResizer, Rectangle>>>;
  readonly source?: Format;
  /** The source pad cannot be set, and takes its format from the sink. */
  readonly follows?: true;
  /** No trial has shown that the block takes this. */
  readonly assumed?: true;
}
