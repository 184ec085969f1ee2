// Runs sharp, which decodes, resizes and encodes off the event loop.
import { createRequire } from 'node:module';
import { _readJpeg } from '@rx-v4l2/core';
import type { default as sharp, Sharp } from 'sharp';
import { DamagedFrame } from '../damage';
import type { Pixels } from '../picture';
import { pictureError } from '../picture-error';

export type Steps = (image: Sharp) => Sharp;

let library: typeof sharp | undefined;

/** It is large, so it is loaded only when it is first needed. Jest cannot run an `import()`, unless told how. */
function loadSharp(): typeof sharp {
  try {
    library ??= createRequire(import.meta.url)('sharp') as typeof sharp;
    return library;
  } catch (cause) {
    const advice =
      'Install it on this machine, with its optional dependencies. toRgba() needs it only for MJPG, and to resize.';
    const message = `JPEG and PNG need the package sharp, which did not load. ${advice}`;
    throw pictureError('missing-library', new Error(message, { cause }));
  }
}

async function resultOf(pipeline: Sharp): Promise<Pixels> {
  // What `toBuffer` gives belongs to the library, and cannot be transferred to a worker.
  const { data, info } = await pipeline.toUint8Array();
  const bytes = Buffer.from(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  return { data: bytes, width: info.width, height: info.height };
}

export function runOnRgb({ data, width, height }: Pixels, steps: Steps): Promise<Pixels> {
  return resultOf(steps(loadSharp()(data, { raw: { width, height, channels: 3 } })));
}

/** libjpeg only warns of lost data, and fills in grey. Its other warnings are about things that many cameras get wrong. */
const LOST_DATA = /premature end|bad (Huffman|arithmetic) code|instead of RST/i;

async function forgivingWarnings(open: typeof sharp, jpeg: Uint8Array, steps: Steps): Promise<Pixels> {
  try {
    return await resultOf(steps(open(jpeg, { failOn: 'warning' })));
  } catch (error) {
    if (LOST_DATA.test((error as Error).message)) throw error;
    // libjpeg reports only its first warning, and a harmless one can hide a loss.
    const { damage } = _readJpeg(jpeg, true);
    if (damage) throw new Error(damage, { cause: error });
    return resultOf(steps(open(jpeg, { failOn: 'error' })));
  }
}

export function runOnJpeg(jpeg: Uint8Array, steps: Steps): Promise<Pixels> {
  // The library loads first, so that its absence is not taken for a damaged frame.
  return forgivingWarnings(loadSharp(), jpeg, steps).catch((error: Error) => {
    throw new DamagedFrame(`its JPEG data cannot be decoded (${error.message.split('\n')[0]})`);
  });
}
