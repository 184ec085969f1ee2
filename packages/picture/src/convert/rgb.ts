// The plain versions for RGB and grey: each sample is copied, or looked up in a table of levels.
import type { Format } from '@rx-v4l2/ioctl';
import { levelsOf } from './colour';
import type { Lines, RawLayout } from './lines';
import { highByteReader, type Packing } from './samples';

export type RgbLayout = Extract<RawLayout, { type: 'bytes' | 'bits' }>;

type Reader = (line: Uint8Array, x: number) => number;

function fill({ bytes, stride }: Lines, { width, height }: Format, readers: Reader[], rgba: Uint8ClampedArray): void {
  const [red, green, blue] = readers as [Reader, Reader, Reader];
  for (let y = 0, at = 0; y < height; y++) {
    const line = bytes.subarray(y * stride);
    for (let x = 0; x < width; x++) {
      rgba[at++] = red(line, x);
      rgba[at++] = green(line, x);
      rgba[at++] = blue(line, x);
      rgba[at++] = 255;
    }
  }
}

function byteReader(format: Format, channels: string, letter: string): Reader {
  const [levels, step, offset] = [levelsOf(format), channels.length, channels.indexOf(letter)];
  return (line, x) => levels[line[x * step + offset] ?? 0] ?? 0;
}

function bitReader(format: Format, channels: string, letter: string, isBigEndian: boolean): Reader {
  const [size, last] = [channels.length / 8, channels.lastIndexOf(letter)];
  const levels = levelsOf(format, last + 1 - channels.indexOf(letter));
  const [shift, mask] = [channels.length - 1 - last, levels.length - 1];
  return (line, x) => {
    let word = 0;
    for (let byte = 0; byte < size; byte++)
      word = (word << 8) | (line[x * size + (isBigEndian ? byte : size - 1 - byte)] ?? 0);
    return levels[(word >>> shift) & mask] ?? 0;
  };
}

export function plainRgb(lines: Lines, format: Format, layout: RgbLayout, rgba: Uint8ClampedArray): void {
  const readers = [...'RGB'].map((letter) =>
    layout.type === 'bytes'
      ? byteReader(format, layout.channels, letter)
      : bitReader(format, layout.channels, letter, layout.isBigEndian),
  );
  fill(lines, format, readers, rgba);
}

export function plainGrey(lines: Lines, format: Format, packing: Packing, rgba: Uint8ClampedArray): void {
  const grey = highByteReader(packing);
  fill(lines, format, [grey, grey, grey], rgba);
}
