// Grey and Bayer data have one sample for each pixel, stored in one of several ways.
import { traitsOf, type Format, type Layout } from '@rx-v4l2/ioctl';

/**
 * How the samples of a grey or Bayer frame are stored.
 *
 * @internal
 */
export interface Packing {
  /** Where in its bytes a sample's bits lie. */
  readonly packing: Extract<Layout, { type: 'samples' }>['packing'];
  /** How many bits a sample has. */
  readonly depth: number;
}

/** Reads the sample of pixel `x` in the line that starts at byte `line`. It is scaled to 16 bits, whatever its depth. */
export type SampleReader = (bytes: Uint8Array, line: number, x: number) => number;

/**
 * CSI-2 sends the high bytes of a few samples, and then their low bits together.
 *
 * @internal
 */
export function csi2Group(depth: number): [samples: number, bytes: number] {
  return depth === 12 ? [2, 3] : [4, depth / 2];
}

const littleEndian = (bytes: Uint8Array, at: number): number => (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8);
const bigEndian = (bytes: Uint8Array, at: number): number => ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);

function csi2Reader(depth: number): SampleReader {
  const [samples, groupBytes] = csi2Group(depth);
  const lowBits = depth - 8;
  return (bytes, line, x) => {
    const place = x & (samples - 1);
    const group = line + ((x - place) / samples) * groupBytes;
    const bit = place * lowBits;
    const low = littleEndian(bytes, group + samples + (bit >> 3)) >> (bit & 7);
    return ((bytes[group + place] ?? 0) << 8) | ((low << (8 - lowBits)) & 0xff);
  };
}

function streamReader(depth: number): SampleReader {
  const mask = 0x10000 - 2 ** (16 - depth);
  return (bytes, line, x) => {
    const bit = x * depth;
    return (bigEndian(bytes, line + (bit >> 3)) << (bit & 7)) & mask;
  };
}

/**
 * Gives a function that reads the sample of pixel `x` in the line that starts at byte `line`, scaled to 16 bits.
 *
 * @internal
 */
export function sampleReader({ packing, depth }: Packing): (bytes: Uint8Array, line: number, x: number) => number {
  switch (packing) {
    case 'byte':
      return (bytes, line, x) => (bytes[line + x] ?? 0) << 8;
    case 'low':
      return (bytes, line, x) => (littleEndian(bytes, line + 2 * x) << (16 - depth)) & 0xffff;
    case 'high':
      return (bytes, line, x) => littleEndian(bytes, line + 2 * x);
    case 'big-endian':
      return (bytes, line, x) => bigEndian(bytes, line + 2 * x);
    case 'csi2':
      return csi2Reader(depth);
    case 'stream':
      return streamReader(depth);
  }
}

/** A frame is probed at this many places across, and as many down. */
const PROBES = 16;
/** One or two stray words may be damage. */
const LEAST_TOO_LARGE = 3;

function exceedsDepth(format: Format, bytes: Uint8Array, stride: number, depth: number): boolean {
  const across = Math.min(PROBES, format.width);
  const down = Math.min(PROBES, format.height);
  let tooLarge = 0;
  for (let row = 0; row < down; row++) {
    const line = Math.floor(((row + 0.5) * format.height) / down) * stride;
    for (let column = 0; column < across; column++) {
      const x = Math.floor(((column + 0.5) * format.width) / across);
      if (littleEndian(bytes, line + 2 * x) >> depth !== 0) tooLarge++;
    }
  }
  return tooLarge >= Math.min(LEAST_TOO_LARGE, across * down);
}

/** The frames of one stream share their format. A dark frame shows nothing, so what an earlier one showed is kept. */
const hasHighBits = new WeakSet<Format>();

/**
 * How a frame of grey or Bayer data is stored. The kernel defines formats such as RG10 with their samples in the low
 * bits of each word, but some receivers put them in the high bits. Only samples that exceed their depth show it.
 *
 * @internal
 */
export function packingOf(format: Format, bytes: Uint8Array, stride: number): Packing | undefined {
  const { layout, depth } = traitsOf(format.code);
  if (layout?.type !== 'samples') return undefined;
  if (layout.packing !== 'low') return { packing: layout.packing, depth };
  if (!hasHighBits.has(format) && exceedsDepth(format, bytes, stride, depth)) hasHighBits.add(format);
  return { packing: hasHighBits.has(format) ? 'high' : 'low', depth };
}
