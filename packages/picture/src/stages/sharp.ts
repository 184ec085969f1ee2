// Runs sharp, which decodes, resizes and encodes off the event loop.
import { createRequire } from 'node:module';
import type { default as sharp, Sharp } from 'sharp';
import { recyclePicture } from '../convert/allocate';
import type { Pixels } from '../picture';
import { pictureError } from '../picture-error';

export type Steps = (image: Sharp) => Sharp;

let library: typeof sharp | undefined;

/** It is large, so it is loaded only when it is first needed. Jest cannot run an `import()`, unless told how. */
export function loadSharp(): typeof sharp {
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

export async function resultOf(pipeline: Sharp): Promise<Pixels> {
  // What `toBuffer` gives belongs to the library, and cannot be transferred to a worker.
  const { data, info } = await pipeline.toUint8Array();
  const bytes = Buffer.from(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  return { data: bytes, width: info.width, height: info.height };
}

/** It uses up the pixels. */
export function runOnRgb({ data, width, height }: Pixels, steps: Steps): Promise<Pixels> {
  const pipeline = loadSharp()(data, { raw: { width, height, channels: 3 } });
  return resultOf(steps(pipeline)).then((result) => {
    recyclePicture(data);
    return result;
  });
}
