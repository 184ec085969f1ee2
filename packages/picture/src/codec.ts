// JPEG and PNG, by sharp. It is a large native library, so it is loaded only when it is first needed.
import type { Sharp, SharpOptions } from 'sharp';
import { DamagedFrame } from './damage';
import type { Pixels } from './picture';

async function open(data: Uint8Array, options: SharpOptions): Promise<Sharp> {
  const { default: sharp } = await import('sharp').catch((cause: unknown) => {
    const advice = 'Install it on this machine, with its optional dependencies. toRgba() needs it only for MJPG.';
    throw new Error(`JPEG and PNG need the package sharp, which did not load. ${advice}`, { cause });
  });
  return sharp(data, options);
}

export async function encode(rgba: Pixels, as: (image: Sharp) => Sharp): Promise<Pixels> {
  const { data, width, height } = rgba;
  const image = await open(data, { raw: { width, height, channels: 4 } });
  return { data: await as(image.removeAlpha()).toBuffer(), width, height };
}

/** libjpeg only warns of lost data, and fills in grey. Its other warnings are about things that many cameras get wrong. */
const LOST_DATA = /premature end|bad (Huffman|arithmetic) code|instead of RST/i;

export async function decode({ data, width, height }: Pixels): Promise<Pixels> {
  const read = (image: Sharp): Promise<Buffer<ArrayBuffer>> =>
    image.toColourspace('srgb').ensureAlpha().raw().toBuffer();
  const strict = await open(data, { failOn: 'warning' });
  try {
    const rgba = await read(strict).catch(async (error: Error) => {
      if (LOST_DATA.test(error.message)) throw error;
      return read(await open(data, { failOn: 'error' }));
    });
    return { data: rgba, width, height };
  } catch (error) {
    throw new DamagedFrame(`its JPEG data cannot be decoded (${(error as Error).message.split('\n')[0]})`);
  }
}
