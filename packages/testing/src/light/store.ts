import { traitsOf, type Format } from '@rx-v4l2/ioctl';

/** Writes a line of samples, each of `depth` bits, as a format of grey or Bayer data stores them. */
export function storeLine(line: Uint8Array, samples: Uint16Array, depth: number, { code }: Format): void {
  const { layout, depth: stored } = traitsOf(code);
  const packing = layout?.type === 'samples' ? layout.packing : undefined;
  if (packing === 'byte') {
    for (let x = 0; x < samples.length; x++) line[x] = (samples[x] ?? 0) >> (depth - 8);
  } else if (packing === 'low' || packing === 'high') {
    const bits = packing === 'high' ? 16 : stored;
    for (let x = 0; x < samples.length; x++) {
      const word = ((samples[x] ?? 0) << bits) >>> depth;
      line[2 * x] = word;
      line[2 * x + 1] = word >> 8;
    }
  } else if (packing === 'csi2' && stored <= 12) {
    storeCsi2(line, samples, depth, stored - 8);
  } else {
    throw new RangeError(`A lit fake sensor cannot store its samples as '${code}'`);
  }
}

/** The high bytes of a few samples, and then one byte with all of their low bits. */
function storeCsi2(line: Uint8Array, samples: Uint16Array, depth: number, lowBits: number): void {
  const group = 8 / lowBits;
  const mask = 2 ** lowBits - 1;
  for (let x = 0, at = 0; x < samples.length; x += group, at += group + 1) {
    let low = 0;
    for (let place = 0; place < group; place++) {
      const sample = ((samples[x + place] ?? 0) << (8 + lowBits)) >>> depth;
      line[at + place] = sample >> lowBits;
      low |= (sample & mask) << (place * lowBits);
    }
    line[at + group] = low;
  }
}
