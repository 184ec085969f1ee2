// Measures a frame on a coarse grid. A few thousand samples say as much about the light as millions would.
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { brightnessReader } from '../pixels/brightness';
import type { SampleReader } from '../pixels/samples';

export const COLUMNS = 24;
export const ROWS = 16;
export const ZONES = COLUMNS * ROWS;
/** What black counts as, where it is divided by. */
export const FAINTEST = 1e-5;

/** A sample this near to the top of its range may have been cut off. */
const NEARLY_WHITE = 0.98 * 0x10000;
/** Each zone is read at two places across and two down. */
const PLACES = [0.25, 0.75];

/** The light in each zone, as a share of the whole range. Grey data has the same in all three colours. */
export interface Zones {
  readonly red: Float32Array;
  readonly green: Float32Array;
  readonly blue: Float32Array;
  /** 1 where the zone is too bright to measure. */
  readonly clipped: Uint8Array;
}

/** A frame's samples, ready to be read anywhere. */
export interface Samples {
  readonly format: Format;
  readonly bytes: Uint8Array;
  readonly stride: number;
  readonly read: SampleReader;
}

/** Gives `undefined` for a format that cannot be read. */
export function samplesOf(format: Format, bytes: Uint8Array): Samples | undefined {
  const stride = format.planes?.[0]?.bytesPerLine || Math.floor(bytes.length / format.height);
  const read = brightnessReader(format, bytes, stride);
  return read && { format, bytes, read, stride };
}

/** The first pixel of the square of four that lies at a share of a side. */
function squareAt(share: number, side: number): number {
  return Math.max(Math.min(Math.floor(share * side), side - 2), 0) & ~1;
}

/** For each pixel of a square of four, the mean of its samples in each zone. */
function meterSquares({ format, bytes, stride, read }: Samples): { means: Float32Array[]; clipped: Uint8Array } {
  const means = [0, 1, 2, 3].map(() => new Float32Array(ZONES));
  const tooBright = new Uint8Array(ZONES);
  const columns = Array.from({ length: 2 * COLUMNS }, (_, at) => squareAt((at + 0.5) / (2 * COLUMNS), format.width));
  const weight = 1 / (PLACES.length ** 2 * 0x10000);
  for (let row = 0; row < ROWS; row++) {
    for (const place of PLACES) {
      const top = squareAt((row + place) / ROWS, format.height);
      for (const [pixel, sums] of means.entries()) {
        const line = (top + (pixel >> 1)) * stride;
        for (let at = 0; at < columns.length; at++) {
          const zone = row * COLUMNS + (at >> 1);
          const sample = read(bytes, line, (columns[at] ?? 0) + (pixel & 1));
          sums[zone] = (sums[zone] ?? 0) + sample * weight;
          if (sample >= NEARLY_WHITE) tooBright[zone] = (tooBright[zone] ?? 0) + 1;
        }
      }
    }
  }
  // As many as one colour has in the zone, so that a single glint does not count.
  return { means, clipped: tooBright.map((count) => Number(count >= PLACES.length ** 2)) };
}

function averageOf(planes: readonly Float32Array[]): Float32Array {
  const average = new Float32Array(ZONES);
  for (const plane of planes)
    for (let zone = 0; zone < ZONES; zone++) average[zone] = (average[zone] ?? 0) + (plane[zone] ?? 0) / planes.length;
  return average;
}

/** Meters a raw sensor's samples. They still hold the black level. */
export function meterRaw(samples: Samples): Zones {
  const { means, clipped } = meterSquares(samples);
  const { order } = traitsOf(samples.format.code);
  if (!order) {
    const grey = averageOf(means);
    return { red: grey, green: grey, blue: grey, clipped };
  }
  const colour = (letter: string): Float32Array => averageOf(means.filter((_, pixel) => order[pixel] === letter));
  return { red: colour('R'), green: colour('G'), blue: colour('B'), clipped };
}

/** Meters the brightness of a picture that an ISP has finished, as a screen would show it. */
export function meterFinished(samples: Samples): Zones {
  const { code, quantization, colorspace } = samples.format;
  const isLimitedByDefault = traitsOf(code).family === 'yuv' && colorspace !== 'jpeg';
  const isLimited = quantization === 'lim-range' || (quantization !== 'full-range' && isLimitedByDefault);
  const [black, white] = isLimited ? [16 / 256, 235 / 256] : [0, 255 / 256];
  const shown = averageOf(meterSquares(samples).means).map((value) => Math.max(value - black, 0) / (white - black));
  const light = shown.map((value) => value ** 2.2);
  return { red: light, green: light, blue: light, clipped: Uint8Array.from(shown, (value) => Number(value >= 0.98)) };
}

/** Takes the black level off, and stretches what is left over the whole range. */
export function withoutBlack({ red, green, blue, clipped }: Zones, blackLevel: number): Zones {
  const lift = (values: Float32Array): Float32Array => values.map((value) => (value - blackLevel) / (1 - blackLevel));
  return { red: lift(red), green: lift(green), blue: lift(blue), clipped };
}
