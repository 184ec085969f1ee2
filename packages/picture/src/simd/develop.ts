import type { Development } from '@rx-v4l2/core';
import { mirrored, patternOfLine, type BayerSource } from '../convert/bayer';
import { gainsOfLine, gamma } from '../convert/develop';
import { reserve, type Loops } from './module';
import { unpackingRecipe } from './unpacking';

const MATRIX_BYTES = 6 * 16;

/** For each row, the factors of a line's own colour and of green in turn, and then that of the third colour. */
function matrixVectors(matrix: readonly number[], hasRed: boolean): Int16Array {
  const vectors = new Int16Array(MATRIX_BYTES / 2);
  for (let row = 0; row < 3; row++) {
    const [red = 0, green = 0, blue = 0] = matrix.slice(3 * row).map((factor) => Math.round(factor * 4096));
    for (let lane = 0; lane < 8; lane += 2) {
      vectors.set([hasRed ? red : blue, green], 16 * row + lane);
      vectors[16 * row + 8 + lane] = hasRed ? blue : red;
    }
  }
  return vectors;
}

/** Two gains in 16 bits each, and how many of those bits come after the point. */
function fixedPoint([even = 1, odd = 1]: readonly number[]): { even: number; odd: number; shift: number } {
  const shift = Math.min(Math.floor(Math.log2(0xffff / Math.max(even, odd))), 15);
  return { even: Math.round(even * 2 ** shift), odd: Math.round(odd * 2 ** shift), shift };
}

export function simdDevelop(
  loops: Loops,
  source: BayerSource,
  development: Development,
  isUpsideDown: boolean,
  rgba: Uint8Array,
): void {
  const { lines, width, height, order } = source;
  const recipe = unpackingRecipe(source);
  const tables = [gamma(), recipe.vectors, ...[true, false].map((hasRed) => matrixVectors(development.matrix, hasRed))];
  const pairs = Math.ceil(width / 2);
  /** From a line's even half to its odd one. The gap is for what the loops write past an end. */
  const oddHalf = 16 * Math.ceil(pairs / 8) + 16;
  const wordLines = Array.from({ length: 3 }, () => 2 * oddHalf);
  const { heap, areas } = reserve(loops, [
    ...tables.map((one) => one.byteLength),
    3 * oddHalf,
    4 * width,
    lines.length,
    ...wordLines,
  ]);
  const [gammaAt = 0, recipeAt = 0, redLineMatrix = 0, blueLineMatrix = 0] = areas;
  const [groups = 0, out = 0, input = 0, ...recent] = areas.slice(tables.length);
  for (const [index, table] of tables.entries()) heap.set(new Uint8Array(table.buffer), areas[index]);
  loops.setGamma(gammaAt);
  // A line that ends within a group of packed samples lacks their low bits.
  heap.fill(0, input + lines.length, input + lines.length + 16);

  const black = Math.round(development.blackLevel * 0x10000);
  const evenLineGains = fixedPoint(gainsOfLine(order, 0, development));
  const oddLineGains = fixedPoint(gainsOfLine(order, 1, development));
  const patterns = order ? [patternOfLine(order, 0), patternOfLine(order, 1)] : undefined;
  const words = new Uint16Array(heap.buffer);
  /** The three latest lines take turns in three areas. */
  const addressOf = (y: number): number => recent[mirrored(y, height) % 3] ?? 0;
  /** How far a sample is from its line's address. */
  const offsetOf = (x: number): number => (x & 1) * oddHalf + 2 * (x >> 1);

  function mirrorInto(line: number, x: number): void {
    words[(line + offsetOf(x)) / 2] = words[(line + offsetOf(mirrored(x, width))) / 2] ?? 0;
  }

  function balance(y: number): void {
    const line = addressOf(y);
    const { even, odd, shift } = y % 2 === 0 ? evenLineGains : oddLineGains;
    heap.set(lines.bytes.subarray(y * lines.stride, y * lines.stride + lines.length), input);
    loops.balanceLine(line, line + oddHalf, input, width, recipeAt, recipe.bytesOfEight, black, even, odd, shift);
    mirrorInto(line, -1);
    mirrorInto(line, width);
  }

  /** Makes every second pixel of a line, from `x` on. */
  function showHalf(y: number, x: 0 | 1): void {
    const to = out + 4 * (isUpsideDown ? width - 1 - x : x);
    const line = addressOf(y);
    const pattern = patterns?.[y % 2];
    if (!pattern) return loops.greyHalf(to, isUpsideDown ? -8 : 8, line + offsetOf(x), pairs);
    const { startsGreen, hasRed } = pattern;
    const isGreen = Number(startsGreen === (x === 0));
    const matrix = hasRed ? redLineMatrix : blueLineMatrix;
    const above = addressOf(y - 1);
    const below = addressOf(y + 1);
    loops.colourHalf(
      to,
      above,
      line,
      below,
      offsetOf(x),
      offsetOf(x - 1),
      pairs,
      isGreen,
      matrix,
      Number(isUpsideDown),
      groups,
    );
  }

  const result = heap.subarray(out, out + 4 * width);
  balance(0);
  for (let y = 0; y < height; y++) {
    if (y + 1 < height) balance(y + 1);
    showHalf(y, 0);
    showHalf(y, 1);
    rgba.set(result, (isUpsideDown ? height - 1 - y : y) * width * 4);
  }
}
