// A finished picture's brightness, read without converting it.
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { packingOf, sampleReader, type SampleReader } from './samples';

function byteReader(channels: string): SampleReader {
  // Green is most of the brightness.
  const letter = channels.includes('Y') ? 'Y' : 'G';
  const offset = channels.indexOf(letter);
  const pixels = channels.split(letter).length - 1;
  const step = channels.length / pixels;
  return (bytes, line, x) => (bytes[line + x * step + offset] ?? 0) << 8;
}

function greenBitsReader(channels: string, isBigEndian: boolean): SampleReader {
  const size = channels.length / 8;
  const first = channels.indexOf('G');
  const count = channels.lastIndexOf('G') + 1 - first;
  return (bytes, line, x) => {
    let word = 0;
    for (let byte = 0; byte < size; byte++)
      word = (word << 8) | (bytes[line + x * size + (isBigEndian ? byte : size - 1 - byte)] ?? 0);
    return ((word >>> (channels.length - first - count)) << (16 - count)) & 0xffff;
  };
}

/** Reads the sample that says most of a pixel's brightness. Gives `undefined` for compressed and vendors' formats. */
export function brightnessReader(format: Format, bytes: Uint8Array, stride: number): SampleReader | undefined {
  const packing = packingOf(format, bytes, stride);
  if (packing) return sampleReader(packing);
  const { layout } = traitsOf(format.code);
  if (layout?.type === 'planes') return byteReader('Y');
  if (layout?.type === 'bytes') return byteReader(layout.channels);
  if (layout?.type === 'bits') return greenBitsReader(layout.channels, layout.isBigEndian);
  return undefined;
}
