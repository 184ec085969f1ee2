// Grey and Bayer data that is not developed keeps only the eight highest bits of each sample.
import { _sampleReader, type _Packing as Packing } from '@rx-v4l2/core';

export type { Packing };

/** Where those eight bits start, in a word that is read as little-endian. */
export const wordShift = ({ packing, depth }: Packing): number =>
  packing === 'low' ? depth - 8 : packing === 'high' ? 8 : 0;

/** Gives a function that reads those bits of one sample of a line. */
export function highByteReader(source: Packing): (line: Uint8Array, x: number) => number {
  const read = _sampleReader(source);
  return (line, x) => read(line, 0, x) >> 8;
}
