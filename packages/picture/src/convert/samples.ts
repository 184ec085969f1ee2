// Grey and Bayer data have one sample for each pixel. Only its eight highest bits are used.
import type { Layout } from '@rx-v4l2/ioctl';

export interface Packing {
  readonly packing: Extract<Layout, { type: 'samples' }>['packing'];
  readonly depth: number;
}

/** CSI-2 sends the high bytes of a few samples, and then their low bits together. */
export const csi2Group = (depth: number): [samples: number, bytes: number] => (depth === 12 ? [2, 3] : [4, depth / 2]);

/** Where those eight bits start, in a word that is read as little-endian. */
export const wordShift = ({ packing, depth }: Packing): number =>
  packing === 'low' ? depth - 8 : packing === 'high' ? 8 : 0;

/** Gives a function that reads one sample of a line. */
export function sampleReader(source: Packing): (line: Uint8Array, x: number) => number {
  const { packing, depth } = source;
  if (packing === 'byte') return (line, x) => line[x] ?? 0;
  if (packing === 'csi2') {
    const [samples, bytes] = csi2Group(depth);
    return (line, x) => line[((x / samples) | 0) * bytes + (x % samples)] ?? 0;
  }
  if (packing === 'stream')
    return (line, x) => {
      const at = (x * depth) >> 3;
      return ((((line[at] ?? 0) << 8) | (line[at + 1] ?? 0)) >> (8 - ((x * depth) & 7))) & 0xff;
    };
  const shift = wordShift(source);
  return (line, x) => (((line[2 * x] ?? 0) | ((line[2 * x + 1] ?? 0) << 8)) >> shift) & 0xff;
}
