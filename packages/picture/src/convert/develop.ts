// The plain version of developing, which the SIMD loops are tested against.
import { _sampleReader, type Development } from '@rx-v4l2/core';
import { mirrored, patternOfLine, type BayerSource } from './bayer';

const GAMMA_STEPS = 4096;

let gammaTable: Uint8Array | undefined;

/** sRGB's 8-bit value for each of 4,096 steps of linear light. */
export function gamma(): Uint8Array {
  gammaTable ??= Uint8Array.from({ length: GAMMA_STEPS }, (_, step) => {
    const light = (step + 0.5) / GAMMA_STEPS;
    return Math.round(255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
  });
  return gammaTable;
}

/** The factors for the even and the odd pixels of a line, once their black level is off. */
export function gainsOfLine(order: string, y: number, development: Development): [even: number, odd: number] {
  const { blackLevel, whiteBalance, digitalGain } = development;
  const gainAt = (pixel: number): number => {
    const balance = whiteBalance['RGB'.indexOf(order[2 * (y % 2) + pixel] ?? 'G')] ?? 1;
    return (balance * digitalGain) / (1 - blackLevel);
  };
  return [gainAt(0), gainAt(1)];
}

export function plainDevelop(source: BayerSource, development: Development, rgba: Uint8Array): void {
  const { lines, width, height, order } = source;
  const { blackLevel, matrix } = development;
  const read = _sampleReader(source);
  const table = gamma();
  const shown = (light: number): number => table[Math.min(Math.max(light * GAMMA_STEPS, 0), GAMMA_STEPS - 1) | 0] ?? 0;

  /** With one more sample at each end, so pixel x is at x + 1. Clipping here keeps a blown highlight white. */
  function lightOf(wanted: number): Float32Array {
    const y = mirrored(wanted, height);
    const bytes = lines.bytes.subarray(y * lines.stride, y * lines.stride + lines.length);
    const gains = gainsOfLine(order, y, development);
    const light = new Float32Array(width + 2);
    for (let at = -1; at <= width; at++) {
      const x = mirrored(at, width);
      light[at + 1] = Math.min(Math.max(read(bytes, 0, x) / 0x10000 - blackLevel, 0) * (gains[x % 2] ?? 1), 1);
    }
    return light;
  }
  const beside = (light: Float32Array, x: number): number => ((light[x] ?? 0) + (light[x + 2] ?? 0)) / 2;

  let line = lightOf(-1);
  let below = lightOf(0);
  for (let y = 0; y < height; y++) {
    const above = line;
    line = below;
    below = lightOf(y + 1);
    const { startsGreen, hasRed } = patternOfLine(order, y);
    for (let x = 0; x < width; x++) {
      const at = 4 * (y * width + x);
      const own = line[x + 1] ?? 0;
      rgba[at + 3] = 255;
      if (!order) {
        rgba.fill(shown(own), at, at + 3);
        continue;
      }
      const isGreen = (x % 2 === 0) === startsGreen;
      const down = ((above[x + 1] ?? 0) + (below[x + 1] ?? 0)) / 2;
      const ofThisLine = isGreen ? beside(line, x) : own;
      const ofOtherLines = isGreen ? down : (beside(above, x) + beside(below, x)) / 2;
      const red = hasRed ? ofThisLine : ofOtherLines;
      const green = isGreen ? own : (beside(line, x) + down) / 2;
      const blue = hasRed ? ofOtherLines : ofThisLine;
      for (let colour = 0; colour < 3; colour++) {
        const row = 3 * colour;
        rgba[at + colour] = shown(
          (matrix[row] ?? 0) * red + (matrix[row + 1] ?? 0) * green + (matrix[row + 2] ?? 0) * blue,
        );
      }
    }
  }
}
