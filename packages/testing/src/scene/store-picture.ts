// Stores a drawing, of three bytes a pixel, as a frame of any format whose layout is known.
import { traitsOf, type Format, type Layout } from '@rx-v4l2/ioctl';
import jpeg from 'jpeg-js';
import { storeLine } from '../light/store';
import { channelOf, weightsOf, type Channel } from './channels';

/** Tried in turn. Only noise needs more than the first to fit a buffer. */
const JPEG_QUALITIES = [90, 60, 30, 5];

/** Where the lines of one plane go. */
interface Area {
  readonly bytes: Uint8Array;
  readonly stride: number;
}

export function layoutFor(format: Format): Layout {
  const { layout, family } = traitsOf(format.code);
  if (!layout) {
    throw new RangeError(
      `A fake camera cannot store its scene as '${format.code}'. Choose another format, or give the bytes with paint`,
    );
  }
  if (family === 'yuv') weightsOf(format);
  return layout;
}

/** Fills an area with rounds of `letters`. A letter that comes twice in a round has two samples there. */
function interleave({ bytes, stride }: Area, letters: string, rgb: Uint8Array, format: Format): void {
  for (const letter of new Set(letters)) {
    const { samples, width, height } = channelOf(letter, rgb, format);
    const first = letters.indexOf(letter);
    const step = letters.length / (letters.split(letter).length - 1);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) bytes[y * stride + first + x * step] = samples[y * width + x] ?? 0;
    }
  }
}

function storePlanes(
  planes: readonly Uint8Array[],
  first: Area,
  colours: readonly string[],
  rgb: Uint8Array,
  format: Format,
): void {
  interleave(first, 'Y', rgb, format);
  const [across, down] = traitsOf(format.code).cell;
  colours.forEach((letters, index) => {
    const own = planes[index + 1];
    // Without memory of its own, a plane follows the one before, and has the first one's padding in proportion.
    const stride = Math.ceil((first.stride * letters.length) / across);
    const start = first.stride * format.height + index * stride * Math.ceil(format.height / down);
    const area = own
      ? { bytes: own, stride: format.planes?.[index + 1]?.bytesPerLine || stride }
      : { bytes: first.bytes.subarray(start), stride };
    interleave(area, letters, rgb, format);
  });
}

function storeBits(
  { bytes, stride }: Area,
  layout: Extract<Layout, { type: 'bits' }>,
  rgb: Uint8Array,
  format: Format,
): void {
  const { width, height } = format;
  const { channels: letters, isBigEndian } = layout;
  const words = new Uint32Array(width * height);
  for (const letter of new Set(letters)) {
    const { samples } = channelOf(letter, rgb, format);
    const shift = letters.length - 1 - letters.lastIndexOf(letter);
    const top = 2 ** (letters.split(letter).length - 1) - 1;
    for (let at = 0; at < words.length; at++) {
      words[at] = (words[at] ?? 0) | ((((samples[at] ?? 0) * top) / 255 + 0.5) << shift);
    }
  }
  const size = letters.length / 8;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let byte = 0; byte < size; byte++) {
        const place = isBigEndian ? size - 1 - byte : byte;
        bytes[y * stride + x * size + place] = (words[y * width + x] ?? 0) >>> (8 * byte);
      }
    }
  }
}

function storeSamples({ bytes, stride }: Area, rgb: Uint8Array, format: Format): void {
  const { width, height } = format;
  const pattern = traitsOf(format.code).order || 'YYYY';
  const channels = new Map<string, Channel>();
  for (const letter of new Set(pattern)) channels.set(letter, channelOf(letter, rgb, format));
  const line = new Uint16Array(width);
  for (let y = 0; y < height; y++) {
    const pair = [0, 1].map((x) => channels.get(pattern.charAt(2 * (y % 2) + x))?.samples);
    for (let x = 0; x < width; x++) line[x] = 257 * (pair[x % 2]?.[y * width + x] ?? 0);
    storeLine(bytes.subarray(y * stride, (y + 1) * stride), line, 16, format);
  }
}

/** Gives the JPEG's length. One that cannot fit is cut short, as a driver would leave it. */
function storeJpeg(bytes: Uint8Array, rgb: Uint8Array, { width, height }: Format): number {
  const data = new Uint8Array(4 * width * height);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    data[to] = rgb[from] ?? 0;
    data[to + 1] = rgb[from + 1] ?? 0;
    data[to + 2] = rgb[from + 2] ?? 0;
  }
  for (const quality of JPEG_QUALITIES) {
    const file = jpeg.encode({ width, height, data }, quality).data;
    bytes.set(file.subarray(0, bytes.length));
    if (file.length <= bytes.length) return file.length;
  }
  return bytes.length;
}

/** Gives the bytes that are used of each plane. */
export function storePicture(planes: readonly Uint8Array[], rgb: Uint8Array, format: Format): readonly Uint8Array[] {
  const layout = layoutFor(format);
  const [bytes = new Uint8Array()] = planes;
  const first = { bytes, stride: format.planes?.[0]?.bytesPerLine ?? 0 };
  if (layout.type === 'jpeg') return [bytes.subarray(0, storeJpeg(bytes, rgb, format))];
  if (layout.type === 'bytes') interleave(first, layout.channels, rgb, format);
  else if (layout.type === 'planes') storePlanes(planes, first, layout.channels, rgb, format);
  else if (layout.type === 'bits') storeBits(first, layout, rgb, format);
  else storeSamples(first, rgb, format);
  return planes;
}
