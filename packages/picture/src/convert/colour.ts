// What a format's colorimetry means, with the kernel's rules for `default` (V4L2_MAP_*_DEFAULT in videodev2.h).
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { pictureError } from '../picture-error';

/** R = gain * (Y - black) + redV * (V - 128), and likewise for green and blue. */
export type Matrix = Readonly<Record<'gain' | 'black' | 'redV' | 'greenU' | 'greenV' | 'blueU', number>>;

/** The shares of red and of blue in the brightness. `bt2020c` has those of `bt2020`, but in linear light. */
const weights = {
  '601': [0.299, 0.114],
  '709': [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  bt2020c: [0.2627, 0.0593],
  smpte240m: [0.2122, 0.0865],
} as const;

export type Encoding = keyof typeof weights;

const aliases: Partial<Record<Format['ycbcrEncoding'], Encoding>> = { xv601: '601', xv709: '709', sycc: '601' };
const byColorspace: Partial<Record<Format['colorspace'], Encoding>> = {
  rec709: '709',
  dcip3: '709',
  bt2020: 'bt2020',
  smpte240m: 'smpte240m',
};

export function encodingOf({ ycbcrEncoding: given = 'default', colorspace }: Format): Encoding {
  if (given === 'default') return byColorspace[colorspace] ?? '601';
  const encoding = aliases[given] ?? given;
  if (encoding in weights) return encoding as Encoding;
  const message = `This frame's colours have the encoding ${JSON.stringify(given)}, which is not known`;
  throw pictureError('unreadable-format', new RangeError(message));
}

/** In limited range, black is 16 and white is 235. */
export function isLimitedRange({ code, quantization, colorspace, ycbcrEncoding }: Format): boolean {
  const { family } = traitsOf(code);
  // Drivers state a limited range for grey that has a full one. Stretching that would lose its darkest and lightest parts.
  if (family === 'grey') return false;
  const isYuv = family === 'yuv';
  // These two use the values outside the limits for more colours, and have no full range.
  if (isYuv && (ycbcrEncoding === 'xv601' || ycbcrEncoding === 'xv709')) return true;
  if (quantization === 'lim-range' || quantization === 'full-range') return quantization === 'lim-range';
  return isYuv && colorspace !== 'jpeg';
}

export function matrixOf(format: Format): Matrix {
  const [red, blue] = weights[encodingOf(format)];
  const [black, gain, colourGain] = isLimitedRange(format) ? [16, 255 / 219, 255 / 224] : [0, 1, 1];
  const [redV, blueU] = [2 * (1 - red) * colourGain, 2 * (1 - blue) * colourGain];
  const green = 1 - red - blue;
  return { gain, black, redV, greenU: (-blueU * blue) / green, greenV: (-redV * red) / green, blueU };
}

/** The 8-bit, full-range value of each sample of some bits. */
export function levelsOf(format: Format, bits = 8): Uint8ClampedArray {
  const [black, span] = isLimitedRange(format) ? [16, 219] : [0, 255];
  const top = 2 ** bits - 1;
  return Uint8ClampedArray.from({ length: top + 1 }, (_, sample) => (((sample * 255) / top - black) * 255) / span);
}
