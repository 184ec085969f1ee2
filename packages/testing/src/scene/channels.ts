// Splits a drawing into the channels that a format stores, with the format's own matrix and range.
import { traitsOf, type Format } from '@rx-v4l2/ioctl';

/** The samples of one letter of a layout, line after line. */
export interface Channel {
  readonly samples: Uint8ClampedArray;
  readonly width: number;
  readonly height: number;
}

/** A sample is the sum of the pixel's red, green and blue, each by its factor, and the offset. */
type Mix = readonly [red: number, green: number, blue: number, offset: number];

/** The shares of red and of blue in the brightness. */
const weights: Partial<Record<string, readonly [number, number]>> = {
  '601': [0.299, 0.114],
  xv601: [0.299, 0.114],
  sycc: [0.299, 0.114],
  '709': [0.2126, 0.0722],
  xv709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  smpte240m: [0.2122, 0.0865],
};

/** What `default` means, by V4L2_MAP_YCBCR_ENC_DEFAULT. */
const encodings: Partial<Record<string, string>> = {
  rec709: '709',
  dcip3: '709',
  bt2020: 'bt2020',
  smpte240m: 'smpte240m',
};

export function weightsOf({ ycbcrEncoding, colorspace }: Format): readonly [number, number] {
  const encoding = ycbcrEncoding === 'default' ? (encodings[colorspace] ?? '601') : ycbcrEncoding;
  const found = weights[encoding];
  if (!found) throw new RangeError(`A fake camera cannot store its scene with the encoding '${encoding}'`);
  return found;
}

function isLimited({ code, quantization, colorspace, ycbcrEncoding }: Format): boolean {
  const { family } = traitsOf(code);
  if (family !== 'yuv') return family !== 'grey' && quantization === 'lim-range';
  if (ycbcrEncoding === 'xv601' || ycbcrEncoding === 'xv709') return true;
  return quantization === 'default' ? colorspace !== 'jpeg' : quantization === 'lim-range';
}

function mixOf(letter: string, format: Format): Mix {
  const [black, span, colourSpan] = isLimited(format) ? [16, 219 / 255, 224 / 255] : [0, 1, 1];
  if (letter === 'R') return [span, 0, 0, black];
  if (letter === 'G') return [0, span, 0, black];
  if (letter === 'B') return [0, 0, span, black];
  if (letter === 'X') return [0, 0, 0, 255];
  const [red, blue] = weightsOf(format);
  const green = 1 - red - blue;
  if (letter === 'Y') return [span * red, span * green, span * blue, black];
  const scale = colourSpan / 2 / (1 - (letter === 'U' ? blue : red));
  if (letter === 'U') return [-scale * red, -scale * green, scale * (1 - blue), 128];
  return [scale * (1 - red), -scale * green, -scale * blue, 128];
}

/** U and V have one sample for each cell of the format, which is the mean of the cell's pixels. */
export function channelOf(letter: string, rgb: Uint8Array, format: Format): Channel {
  const [red, green, blue, offset] = mixOf(letter, format);
  const [across, down] = letter === 'U' || letter === 'V' ? traitsOf(format.code).cell : [1, 1];
  const width = Math.ceil(format.width / across);
  const height = Math.ceil(format.height / down);
  const samples = new Uint8ClampedArray(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      let sum = 0;
      let count = 0;
      for (let y = row * down; y < (row + 1) * down && y < format.height; y++) {
        for (let x = column * across; x < (column + 1) * across && x < format.width; x++) {
          const at = 3 * (y * format.width + x);
          sum += red * (rgb[at] ?? 0) + green * (rgb[at + 1] ?? 0) + blue * (rgb[at + 2] ?? 0);
          count++;
        }
      }
      samples[row * width + column] = offset + sum / count;
    }
  }
  return { samples, width, height };
}
