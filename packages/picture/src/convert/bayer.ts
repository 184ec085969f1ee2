// A Bayer sensor has one colour at each pixel. The other two are the mean of the nearest pixels that have them.
import type { Size } from '@rx-v4l2/core';
import type { Lines } from './lines';
import { highByteReader, type Packing } from './samples';

export interface BayerSource extends Size, Packing {
  readonly lines: Lines;
  /** The colours of the first two pixels of the first two lines, such as `RGGB`. */
  readonly order: string;
}

/** Beyond an edge, the pixel on the other side of it stands in, because that has the right colour. */
export const mirrored = (at: number, count: number): number =>
  at < 0 ? Math.min(1, count - 1) : at < count ? at : Math.max(count - 2, 0);

export function patternOfLine(order: string, y: number): { startsGreen: boolean; hasRed: boolean } {
  const pair = y % 2 ? order.slice(2) : order.slice(0, 2);
  return { startsGreen: pair.startsWith('G'), hasRed: pair.includes('R') };
}

export function plainBayer(source: BayerSource, levels: Uint8ClampedArray, rgba: Uint8ClampedArray): void {
  const { lines, width, height, order } = source;
  const read = highByteReader(source);
  /** With one more sample at each end, so pixel x is at x + 1. */
  function samplesOf(y: number): Uint8Array {
    const [line, samples] = [lines.bytes.subarray(mirrored(y, height) * lines.stride), new Uint8Array(width + 2)];
    for (let x = -1; x <= width; x++) samples[x + 1] = levels[read(line, mirrored(x, width))] ?? 0;
    return samples;
  }
  const beside = (samples: Uint8Array, x: number): number => ((samples[x] ?? 0) + (samples[x + 2] ?? 0)) / 2;

  let [line, below] = [samplesOf(-1), samplesOf(0)];
  for (let y = 0, at = 0; y < height; y++) {
    const above = line;
    [line, below] = [below, samplesOf(y + 1)];
    const { startsGreen, hasRed } = patternOfLine(order, y);
    for (let x = 0; x < width; x++) {
      const isGreen = (x % 2 === 0) === startsGreen;
      const own = line[x + 1] ?? 0;
      const down = ((above[x + 1] ?? 0) + (below[x + 1] ?? 0)) / 2;
      const ofThisLine = isGreen ? beside(line, x) : own;
      const ofOtherLines = isGreen ? down : (beside(above, x) + beside(below, x)) / 2;
      rgba[at++] = hasRed ? ofThisLine : ofOtherLines;
      rgba[at++] = isGreen ? own : (beside(line, x) + down) / 2;
      rgba[at++] = hasRed ? ofOtherLines : ofThisLine;
      rgba[at++] = 255;
    }
  }
}
