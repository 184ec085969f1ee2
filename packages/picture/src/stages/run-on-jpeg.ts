// Decodes a JPEG so that lost data is an error. libjpeg only warns of it, and fills in grey.
import { _readJpeg } from '@rx-v4l2/core';
import type { default as sharp } from 'sharp';
import { join } from '../bytes';
import { DamagedFrame } from '../damage';
import type { JpegParts } from '../jpeg-file';
import type { Pixels } from '../picture';
import { loadSharp, resultOf, type Steps } from './sharp';

/** libjpeg's other warnings are about things that many cameras get wrong. */
const LOST_DATA = /premature end|bad (Huffman|arithmetic) code|instead of RST/i;

/** libjpeg reads up to 64 bits ahead. These are all ones, which no code is, so they cannot pass for lost data. */
const READ_AHEAD = Buffer.from('ff00'.repeat(8), 'hex');
const END_MARKER = Buffer.from('ffd9', 'hex');

async function forgivingWarnings(open: typeof sharp, jpeg: JpegParts, steps: Steps, mayCut: boolean): Promise<Pixels> {
  // A hole shows only when the data runs out, and sharp misses a warning about the last lines. With no end marker,
  // running out is an error. A picture of several scans needs that marker.
  const ending = jpeg.hasOneScan ? READ_AHEAD : END_MARKER;
  const strict = join([...jpeg.pieces.slice(0, -1), ending]);
  // A sequential read stops at the last line that is wanted, so it would not see the data run out.
  const sequentialRead = !mayCut;
  try {
    return await resultOf(steps(open(strict, { failOn: 'warning', sequentialRead })));
  } catch (error) {
    if (LOST_DATA.test((error as Error).message)) throw error;
    // This is made from the copy, since the pieces may have been lent.
    const file = join([strict.subarray(0, -ending.length), END_MARKER]);
    // libjpeg reports only its first warning, and a harmless one can hide a loss.
    const { damage } = _readJpeg(file, true);
    if (damage) throw new Error(damage, { cause: error });
    return resultOf(steps(open(file, { failOn: 'error' })));
  }
}

/** `mayCut` says that the steps may leave out some of its lines. It is done with the pieces when it returns. */
export function runOnJpeg(jpeg: JpegParts, steps: Steps, { mayCut }: { mayCut: boolean }): Promise<Pixels> {
  // The library loads first, so that its absence is not taken for a damaged frame.
  return forgivingWarnings(loadSharp(), jpeg, steps, mayCut).catch((error: Error) => {
    throw new DamagedFrame(`its JPEG data cannot be decoded (${error.message.split('\n')[0]})`);
  });
}
