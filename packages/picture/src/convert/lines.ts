// Finds the lines of each plane in a frame's bytes.
import { _csi2Group, type Frame, type Rectangle } from '@rx-v4l2/core';
import { traitsOf, type Format, type Layout } from '@rx-v4l2/ioctl';
import { DamagedFrame } from '../damage';
import { pictureError } from '../picture-error';

/** One plane of samples. */
export interface Lines {
  /** From the start of the first line to the end of the last. */
  readonly bytes: Uint8Array;
  /** The bytes from the start of one line to the start of the next. */
  readonly stride: number;
  /** The bytes of a line without its padding. */
  readonly length: number;
  readonly count: number;
  /** How many lines of the picture use each of these. */
  readonly shared: number;
}

export type RawLayout = Exclude<Layout, { type: 'jpeg' }>;

function firstLength({ code, width }: Pick<Format, 'code' | 'width'>, layout: RawLayout): number {
  const { cell, depth } = traitsOf(code);
  if (layout.type === 'bytes') return Math.ceil(width / cell[0]) * layout.channels.length;
  if (layout.type === 'bits') return (width * layout.channels.length) / 8;
  if (layout.type === 'planes' || layout.packing === 'byte') return width;
  if (layout.packing === 'stream') return Math.ceil((width * depth) / 8);
  if (layout.packing !== 'csi2') return 2 * width;
  const [samples, bytes] = _csi2Group(depth);
  return Math.floor(width / samples) * bytes + Math.ceil(((width % samples) * depth) / 8);
}

function linesIn(memory: Uint8Array | undefined, start: number, shape: Omit<Lines, 'bytes'>): Lines {
  const { stride, length, count } = shape;
  if (!Number.isInteger(stride) || stride < length) {
    const message = `This frame's format has ${stride} bytes for a line that needs ${length}`;
    throw pictureError('unreadable-format', new RangeError(message));
  }
  const end = start + (count - 1) * stride + length;
  if (!memory || memory.length < end)
    throw new DamagedFrame(`it has ${memory?.length ?? 0} bytes where its format needs ${end}`);
  return { ...shape, bytes: memory.subarray(start, end) };
}

/** Some drivers state a line length that counts every plane. Planes that long would not fit their own buffer. */
function isTight({ code, width, height, planes }: Format): boolean {
  const { bytesPerLine = 0, sizeImage = 0 } = planes?.[0] ?? {};
  const [across, down] = traitsOf(code).cell;
  const lines = height + (2 * Math.ceil(height / down)) / across;
  // The last line needs no padding after it.
  return sizeImage >= width * lines && sizeImage < bytesPerLine * (lines - 1);
}

/** The brightness or the only plane first, then the planes of colour in memory order. */
export function planesOf({ planes, format }: Frame, layout: RawLayout): [Lines, ...Lines[]] {
  const { code, width, height } = format;
  const strideOf = (plane: number): number | undefined => format.planes?.[plane]?.bytesPerLine || undefined;
  const length = firstLength(format, layout);
  const firstStride =
    layout.type === 'planes' && planes.length === 1 && isTight(format) ? length : (strideOf(0) ?? length);
  const first = linesIn(planes[0], 0, { stride: firstStride, length, count: height, shared: 1 });
  if (layout.type !== 'planes') return [first];

  const [across, down] = traitsOf(code).cell;
  const colours = layout.channels.map((letters, index) => {
    // In one buffer, a plane of colour has the first plane's padding, in proportion, and follows the plane before it.
    const needed = Math.ceil(width / across) * letters.length;
    const stride = Math.max(Math.ceil((first.stride * letters.length) / across), needed);
    const count = Math.ceil(height / down);
    const shape = { stride, length: needed, count, shared: down };
    return planes.length > 1
      ? linesIn(planes[index + 1], 0, { ...shape, stride: strideOf(index + 1) ?? stride })
      : linesIn(planes[0], first.stride * height + index * stride * count, shape);
  });
  return [first, ...colours];
}

/** Every layout's pixels start on a byte, and on a whole cell of colours, at multiples of this. */
const WINDOW_STEP = 4;

/** The least part of a frame that can be converted alone, and that holds `crop` and the neighbours that demosaicing reads. */
export function windowAround(crop: Rectangle, { width, height }: Format): Rectangle {
  const before = (start: number): number => Math.max(Math.floor((start - 1) / WINDOW_STEP) * WINDOW_STEP, 0);
  const after = (end: number, limit: number): number =>
    Math.min(Math.ceil((end + 1) / WINDOW_STEP) * WINDOW_STEP, limit);
  const left = before(crop.left);
  const top = before(crop.top);
  return {
    left,
    top,
    width: after(crop.left + crop.width, width) - left,
    height: after(crop.top + crop.height, height) - top,
  };
}

/** The part of each plane that a window from {@link windowAround} shows. Nothing is copied. */
export function planesIn(frame: Frame, layout: RawLayout, window: Rectangle): [Lines, ...Lines[]] {
  const { code } = frame.format;
  const [across] = traitsOf(code).cell;

  function cut({ bytes, stride, shared }: Lines, lengthOf: (width: number) => number): Lines {
    const start = (window.top / shared) * stride + lengthOf(window.left);
    const length = lengthOf(window.width);
    const count = Math.ceil(window.height / shared);
    return { bytes: bytes.subarray(start, start + (count - 1) * stride + length), stride, length, count, shared };
  }

  const [first, ...colours] = planesOf(frame, layout);
  const samplesOf = (plane: number): number => (layout.type === 'planes' ? (layout.channels[plane]?.length ?? 1) : 1);
  return [
    cut(first, (width) => firstLength({ code, width }, layout)),
    ...colours.map((lines, plane) => cut(lines, (width) => Math.ceil(width / across) * samplesOf(plane))),
  ];
}
