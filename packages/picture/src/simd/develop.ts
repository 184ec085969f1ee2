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
function fixedPoint(gains: readonly number[]): number[] {
  const shift = Math.min(Math.floor(Math.log2(0xffff / Math.max(...gains))), 15);
  return [...gains.map((gain) => Math.round(gain * 2 ** shift)), shift];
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
  const wordLines = Array.from({ length: 3 }, () => 2 * width);
  const { heap, areas } = reserve(loops, [
    ...tables.map((one) => one.byteLength),
    4 * width,
    lines.length,
    ...wordLines,
  ]);
  const [gammaAt = 0, recipeAt = 0, redLineMatrix = 0, blueLineMatrix = 0, out = 0, input = 0, ...recent] = areas;
  for (const [index, table] of tables.entries()) heap.set(new Uint8Array(table.buffer), areas[index]);
  loops.setGamma(gammaAt);
  // A line that ends within a group of packed samples lacks their low bits.
  heap.fill(0, input + lines.length, input + lines.length + 16);

  const black = Math.round(development.blackLevel * 0x10000);
  const gains = [0, 1].map((y) => fixedPoint(gainsOfLine(order, y, development)));
  const words = new Uint16Array(heap.buffer);
  /** The three latest lines take turns in three areas. */
  const addressOf = (y: number): number => recent[mirrored(y, height) % 3] ?? 0;

  function balance(y: number): void {
    const to = addressOf(y);
    heap.set(lines.bytes.subarray(y * lines.stride, y * lines.stride + lines.length), input);
    loops.balanceLine(to, input, width, recipeAt, recipe.bytesOfEight, black, ...(gains[y % 2] ?? []));
    for (const x of [-1, width]) words[to / 2 + x] = words[to / 2 + mirrored(x, width)] ?? 0;
  }

  /** With the sample that stands before its start. */
  const wholeLine = (y: number): number => addressOf(y) - 2;
  const result = heap.subarray(out, out + 4 * width);
  balance(0);
  for (let y = 0; y < height; y++) {
    if (y + 1 < height) balance(y + 1);
    if (order) {
      const { startsGreen, hasRed } = patternOfLine(order, y);
      const matrix = hasRed ? redLineMatrix : blueLineMatrix;
      loops.colourLine(
        out,
        wholeLine(y - 1),
        wholeLine(y),
        wholeLine(y + 1),
        width,
        +startsGreen,
        matrix,
        +isUpsideDown,
      );
    } else {
      loops.greyLine(out, addressOf(y), width, +isUpsideDown);
    }
    rgba.set(result, (isUpsideDown ? height - 1 - y : y) * width * 4);
  }
}
