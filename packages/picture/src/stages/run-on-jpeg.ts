// Decodes a JPEG so that lost data is an error. libjpeg only warns of it, and fills in grey.
import { _readJpeg } from '@rx-v4l2/core';
import type { default as sharp } from 'sharp';
import { DamagedFrame } from '../damage';
import type { Pixels } from '../picture';
import { loadSharp, resultOf, type Steps } from './sharp';

/** libjpeg's other warnings are about things that many cameras get wrong. */
const LOST_DATA = /premature end|bad (Huffman|arithmetic) code|instead of RST/i;

/** libjpeg reads up to 64 bits ahead. These are all ones, which no code is, so they cannot pass for lost data. */
const READ_AHEAD = Buffer.from('ff00'.repeat(8), 'hex');

/**
 * A hole shows only when the data runs out, and sharp misses a warning about the last lines. With no end marker,
 * running out is an error. A picture of several scans needs that marker.
 */
function withoutEndMarker(jpeg: Uint8Array): Uint8Array {
  const reading = _readJpeg(jpeg);
  if (reading.damage !== undefined || !reading.hasOneScan) return jpeg;
  return Buffer.concat([jpeg.subarray(0, -2), READ_AHEAD]);
}

async function forgivingWarnings(open: typeof sharp, jpeg: Uint8Array, steps: Steps, mayCut: boolean): Promise<Pixels> {
  // A sequential read stops at the last line that is wanted, so it would not see the data run out.
  const sequentialRead = !mayCut;
  try {
    return await resultOf(steps(open(withoutEndMarker(jpeg), { failOn: 'warning', sequentialRead })));
  } catch (error) {
    if (LOST_DATA.test((error as Error).message)) throw error;
    // libjpeg reports only its first warning, and a harmless one can hide a loss.
    const { damage } = _readJpeg(jpeg, true);
    if (damage) throw new Error(damage, { cause: error });
    return resultOf(steps(open(jpeg, { failOn: 'error' })));
  }
}

/** `jpeg` ends with its end marker. `mayCut` says that the steps may leave out some of its lines. */
export function runOnJpeg(jpeg: Uint8Array, steps: Steps, { mayCut }: { mayCut: boolean }): Promise<Pixels> {
  // The library loads first, so that its absence is not taken for a damaged frame.
  return forgivingWarnings(loadSharp(), jpeg, steps, mayCut).catch((error: Error) => {
    throw new DamagedFrame(`its JPEG data cannot be decoded (${error.message.split('\n')[0]})`);
  });
}
