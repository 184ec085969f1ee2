// The last stage, by sharp, which resizes and encodes in one pass off the event loop.
import { createRequire } from 'node:module';
import { _readJpeg } from '@rx-v4l2/core';
import type { default as sharp, Sharp, SharpOptions } from 'sharp';
import { DamagedFrame } from '../damage';
import type { Pixels } from '../picture';
import { pictureError } from '../picture-error';
import type { SizeOptions } from '../size-options';
import type { FinishedImage } from './image';

export type Output = { readonly type: 'rgba' | 'png' } | { readonly type: 'jpeg'; readonly quality: number };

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

function isSizeAsked({ width, height }: FinishedImage, size: SizeOptions): boolean {
  return (size.width ?? width) === width && (size.height ?? height) === height;
}

function withOutput(image: Sharp, output: Output): Sharp {
  if (output.type === 'rgba') return image.toColourspace('srgb').ensureAlpha().raw();
  const opaque = image.toColourspace('srgb').removeAlpha();
  return output.type === 'jpeg' ? opaque.jpeg({ quality: output.quality }) : opaque.png();
}

async function run(image: FinishedImage, input: SharpOptions, size: SizeOptions, output: Output): Promise<Pixels> {
  let pipeline = loadSharp()(image.data, input);
  if (image.rotation !== 0) pipeline = pipeline.rotate(image.rotation);
  if (size.width ?? size.height) pipeline = pipeline.resize(size);
  // What `toBuffer` gives belongs to the library, and cannot be transferred to a worker.
  const { data, info } = await withOutput(pipeline, output).toUint8Array();
  const bytes = Buffer.from(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  return { data: bytes, width: info.width, height: info.height };
}

/** libjpeg only warns of lost data, and fills in grey. Its other warnings are about things that many cameras get wrong. */
const LOST_DATA = /premature end|bad (Huffman|arithmetic) code|instead of RST/i;

async function fromJpeg(image: FinishedImage, size: SizeOptions, output: Output): Promise<Pixels> {
  try {
    return await run(image, { failOn: 'warning' }, size, output).catch((error: Error) => {
      if (LOST_DATA.test(error.message)) throw error;
      // libjpeg reports only its first warning, and a harmless one can hide a loss.
      const { damage } = _readJpeg(image.data, true);
      if (damage) throw new Error(damage);
      return run(image, { failOn: 'error' }, size, output);
    });
  } catch (error) {
    throw new DamagedFrame(`its JPEG data cannot be decoded (${(error as Error).message.split('\n')[0]})`);
  }
}

/** An image that is what is asked for already is given back at once. */
export function encode(image: FinishedImage, size: SizeOptions, output: Output): Pixels | Promise<Pixels> {
  const { type, data, width, height, rotation } = image;
  if (type === output.type && rotation === 0 && isSizeAsked(image, size)) return { data, width, height };
  // Before any decoding, so that a missing library is not taken for a damaged frame.
  loadSharp();
  if (type === 'jpeg') return fromJpeg(image, size, output);
  return run(image, { raw: { width, height, channels: 4 } }, size, output);
}
