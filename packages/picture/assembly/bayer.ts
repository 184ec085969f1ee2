import { gather32, storePixels } from './pixels';

/** Keeps the first `kept` bytes of every `group`. In CSI-2's packing those are the samples' high bits. */
export function unpackBytes(to: usize, from: usize, width: usize, kept: usize, group: usize): void {
  const table = memory.data(16, 16);
  for (let pixel: usize = 0; pixel < 16; pixel++) store<u8>(table + pixel, u8((pixel / kept) * group + (pixel % kept)));
  const places = v128.load(table);
  const advance = (16 / kept) * group;
  for (const end = to + width; to < end; to += 16, from += advance) v128.store(to, gather32(from, places));
}

/** Keeps eight bits of each little-endian word, from bit `shift` up. */
export function unpackWords(to: usize, from: usize, width: usize, shift: i32): void {
  const byte = i16x8.splat(0xff);
  for (const end = to + width; to < end; to += 16, from += 32) {
    const first = v128.and(i16x8.shr_u(v128.load(from), shift), byte);
    const second = v128.and(i16x8.shr_u(v128.load(from, 16), shift), byte);
    v128.store(to, i8x16.narrow_i16x8_u(first, second));
  }
}

function beside(at: usize): v128 {
  return i8x16.avgr_u(v128.load(at - 1), v128.load(at + 1));
}

/** Bilinear, from three lines of 8-bit samples. Each line needs one more sample before its start and after its end. */
export function demosaicLine(
  to: usize,
  above: usize,
  line: usize,
  below: usize,
  width: usize,
  startsGreen: bool,
  hasRed: bool,
): void {
  const isGreen = i16x8.splat(startsGreen ? 0x00ff : -0x0100);
  for (let x: usize = 0; x < width; x += 16, to += 64) {
    const own = v128.load(line + x);
    const across = beside(line + x);
    const down = i8x16.avgr_u(v128.load(above + x), v128.load(below + x));
    const green = v128.bitselect(own, i8x16.avgr_u(across, down), isGreen);
    const ofThisLine = v128.bitselect(across, own, isGreen);
    const ofOtherLines = v128.bitselect(down, i8x16.avgr_u(beside(above + x), beside(below + x)), isGreen);
    storePixels(to, hasRed ? ofThisLine : ofOtherLines, green, hasRed ? ofOtherLines : ofThisLine);
  }
}
