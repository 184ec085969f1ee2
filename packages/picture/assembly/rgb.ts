import { storePixels } from './pixels';

/** Pixels of `step` bytes, at most 4, with their colours at these offsets. Grey has one byte, and every offset 0. */
export function bytesLine(
  to: usize,
  from: usize,
  width: usize,
  step: usize,
  red: usize,
  green: usize,
  blue: usize,
): void {
  const table = memory.data(16, 16);
  for (let pixel: usize = 0; pixel < 4; pixel++)
    store<u32>(table + 4 * pixel, u32(red | (green << 8) | (blue << 16)) + u32(pixel * step) * 0x010101);
  const places = v128.load(table);
  const opaque = i32x4.splat(-0x1000000);
  for (const end = to + 4 * width; to < end; to += 16, from += 4 * step)
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from), places), opaque));
}

/** Takes the bits that `mask` marks out of each word of two vectors, and stretches them to run from 0 to 255. */
function colourOf(first: v128, second: v128, mask: i32): v128 {
  const shift = ctz(mask);
  const top = i16x8.splat(i16(mask >> shift));
  const gain = i16x8.splat(i16(nearest((255.0 * 256) / (mask >> shift))));
  const half = i16x8.splat(128);
  return i8x16.narrow_i16x8_u(
    i16x8.shr_u(i16x8.add(i16x8.mul(v128.and(i16x8.shr_u(first, shift), top), gain), half), 8),
    i16x8.shr_u(i16x8.add(i16x8.mul(v128.and(i16x8.shr_u(second, shift), top), gain), half), 8),
  );
}

function wordsAt(at: usize, isBigEndian: bool): v128 {
  const words = v128.load(at);
  return isBigEndian ? v128.or(i16x8.shl(words, 8), i16x8.shr_u(words, 8)) : words;
}

/** Pixels of 16 bits. Each mask marks the bits of one colour. */
export function wordsLine(
  to: usize,
  from: usize,
  width: usize,
  isBigEndian: bool,
  red: i32,
  green: i32,
  blue: i32,
): void {
  for (const end = to + 4 * width; to < end; to += 64, from += 32) {
    const first = wordsAt(from, isBigEndian);
    const second = wordsAt(from + 16, isBigEndian);
    storePixels(to, colourOf(first, second, red), colourOf(first, second, green), colourOf(first, second, blue));
  }
}
