// One loop unpacks every packing of samples, by a recipe. For each of eight samples it picks two bytes as a word,
// multiplies that to move the sample's bits to the top, and masks them. A second word gives any low bits that lie apart.
import { _csi2Group } from '@rx-v4l2/core';
import type { Packing } from '../convert/samples';

/** A place that is out of range gives 0. */
const NONE = 0xff;
const SAMPLES = 8;
/** The even samples come first, and then the odd ones. */
const ORDER = [0, 2, 4, 6, 1, 3, 5, 7];

interface Word {
  readonly lowByte: number;
  readonly highByte: number;
  /** How many bits to move it up. */
  readonly shift: number;
  readonly mask: number;
}

const NOTHING: Word = { lowByte: NONE, highByte: NONE, shift: 0, mask: 0 };

const topBits = (count: number, width: number): number => 2 ** width - 2 ** (width - count);

function csi2Words(depth: number, x: number): [Word, Word] {
  const [samples, bytes] = _csi2Group(depth);
  const group = Math.floor(x / samples) * bytes;
  const lowBits = depth - 8;
  const bit = (x % samples) * lowBits;
  const first = group + samples + (bit >> 3);
  return [
    { lowByte: NONE, highByte: group + (x % samples), shift: 0, mask: 0xff00 },
    { lowByte: first, highByte: first + 1, shift: 16 - lowBits - (bit & 7), mask: topBits(lowBits, 8) },
  ];
}

function wordsOf({ packing, depth }: Packing, x: number): [Word, Word] {
  switch (packing) {
    case 'byte':
      return [{ lowByte: NONE, highByte: x, shift: 0, mask: 0xffff }, NOTHING];
    case 'low':
      return [{ lowByte: 2 * x, highByte: 2 * x + 1, shift: 16 - depth, mask: 0xffff }, NOTHING];
    case 'high':
      return [{ lowByte: 2 * x, highByte: 2 * x + 1, shift: 0, mask: 0xffff }, NOTHING];
    case 'big-endian':
      return [{ lowByte: 2 * x + 1, highByte: 2 * x, shift: 0, mask: 0xffff }, NOTHING];
    case 'csi2':
      return csi2Words(depth, x);
    case 'stream': {
      const first = (x * depth) >> 3;
      return [{ lowByte: first + 1, highByte: first, shift: (x * depth) & 7, mask: topBits(depth, 16) }, NOTHING];
    }
  }
}

/** `vectors` has the places, factors and masks of the first words, and then those of the second. */
export function unpackingRecipe(source: Packing): { vectors: Uint16Array; bytesOfEight: number } {
  const vectors = new Uint16Array(6 * SAMPLES);
  for (const [lane, x] of ORDER.entries()) {
    for (const [index, { lowByte, highByte, shift, mask }] of wordsOf(source, x).entries()) {
      vectors[3 * index * SAMPLES + lane] = lowByte | (highByte << 8);
      vectors[(3 * index + 1) * SAMPLES + lane] = 2 ** shift;
      vectors[(3 * index + 2) * SAMPLES + lane] = mask;
    }
  }
  const isTight = source.packing === 'byte' || source.packing === 'csi2' || source.packing === 'stream';
  return { vectors, bytesOfEight: isTight ? source.depth : 16 };
}
