import { _csi2Group } from '@rx-v4l2/core';
import { wordShift, type Packing } from '../convert/samples';
import type { Loops } from './module';

/** Makes a line of packed or 16-bit samples into one of bytes. */
export function unpackLine(loops: Loops, to: number, from: number, width: number, source: Packing): void {
  if (source.packing === 'csi2') loops.unpackBytes(to, from, width, ..._csi2Group(source.depth));
  else loops.unpackWords(to, from, width, wordShift(source));
}
