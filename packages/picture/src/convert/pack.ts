// Makes RGBA into RGB or grey.
import { reserve, type Loops } from '../simd/module';
import { allocatePicture } from './allocate';

/** So many pixels go through the SIMD loops at a time, and stay in the processor's cache. */
const BATCH = 4096;

function plainRgb(rgba: Uint8Array, rgb: Uint8Array): void {
  for (let pixel = 0; pixel < rgba.length / 4; pixel++) {
    for (let colour = 0; colour < 3; colour++) rgb[3 * pixel + colour] = rgba[4 * pixel + colour] ?? 0;
  }
}

/** BT.601's shares, in 256ths. They add up to 256, so grey stays exactly what it was. */
function plainGrey(rgba: Uint8Array, grey: Uint8Array): void {
  for (let pixel = 0; pixel < grey.length; pixel++) {
    const at = 4 * pixel;
    grey[pixel] = (77 * (rgba[at] ?? 0) + 150 * (rgba[at + 1] ?? 0) + 29 * (rgba[at + 2] ?? 0) + 128) >> 8;
  }
}

function simdPack(loops: Loops, rgba: Uint8Array, channels: 1 | 3, packed: Uint8Array): void {
  const { heap, areas } = reserve(loops, [channels * BATCH, 4 * BATCH]);
  const [to = 0, from = 0] = areas;
  const loop = channels === 1 ? loops.brightnessOf : loops.dropAlpha;
  const pixels = rgba.length / 4;
  for (let first = 0; first < pixels; first += BATCH) {
    const count = Math.min(BATCH, pixels - first);
    heap.set(rgba.subarray(4 * first, 4 * (first + count)), from);
    loop(to, from, count);
    packed.set(heap.subarray(to, to + channels * count), channels * first);
  }
}

/** Without `loops`, the plain JavaScript versions do the work. */
export function pack(rgba: Uint8Array, channels: 1 | 3, loops: Loops | undefined): Buffer<ArrayBuffer> {
  const packed = allocatePicture((rgba.length / 4) * channels);
  if (loops) simdPack(loops, rgba, channels, packed);
  else if (channels === 1) plainGrey(rgba, packed);
  else plainRgb(rgba, packed);
  return packed;
}
