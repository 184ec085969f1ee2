import { traitsOf, type Format } from '@rx-v4l2/ioctl';

/** Writes a line of samples, each of `depth` bits, as a format of grey or Bayer data stores them. */
export function storeLine(line: Uint8Array, samples: Uint16Array, depth: number, { code }: Format): void {
  const { layout, depth: stored } = traitsOf(code);
  const packing = layout?.type === 'samples' ? layout.packing : undefined;
  if (packing === 'byte') {
    for (let x = 0; x < samples.length; x++) line[x] = (samples[x] ?? 0) >> (depth - 8);
  } else if (packing === 'low' || packing === 'high' || packing === 'big-endian') {
    const bits = packing === 'low' ? stored : 16;
    const low = packing === 'big-endian' ? 1 : 0;
    for (let x = 0; x < samples.length; x++) {
      const word = ((samples[x] ?? 0) << bits) >>> depth;
      line[2 * x + low] = word;
      line[2 * x + 1 - low] = word >> 8;
    }
  } else if (packing === 'csi2') {
    storeCsi2(line, samples, depth, stored - 8);
  } else if (packing === 'stream') {
    storeStream(line, samples, depth, stored);
  } else {
    throw new RangeError(`A lit fake sensor cannot store its samples as '${code}'`);
  }
}

/** The high bytes of a few samples, and then the bytes with all of their low bits. */
function storeCsi2(line: Uint8Array, samples: Uint16Array, depth: number, lowBits: number): void {
  const group = lowBits === 4 ? 2 : 4;
  const lowBytes = (group * lowBits) / 8;
  const mask = 2 ** lowBits - 1;
  for (let x = 0, at = 0; x < samples.length; x += group, at += group + lowBytes) {
    let low = 0;
    for (let place = 0; place < group; place++) {
      const sample = ((samples[x + place] ?? 0) << (8 + lowBits)) >>> depth;
      line[at + place] = sample >> lowBits;
      low |= (sample & mask) << (place * lowBits);
    }
    for (let byte = 0; byte < lowBytes; byte++) line[at + group + byte] = low >> (8 * byte);
  }
}

/** One sample after another with no gaps, the highest bit first. */
function storeStream(line: Uint8Array, samples: Uint16Array, depth: number, stored: number): void {
  let waiting = 0;
  let count = 0;
  let at = 0;
  for (const sample of samples) {
    waiting = (waiting << stored) | ((sample << stored) >>> depth);
    for (count += stored; count >= 8; count -= 8) line[at++] = waiting >> (count - 8);
  }
  if (count > 0) line[at] = waiting << (8 - count);
}
