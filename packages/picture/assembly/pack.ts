/** Makes RGBA into RGB. */
export function dropAlpha(to: usize, from: usize, count: usize): void {
  const places = i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
  for (const end = from + 4 * count; from < end; from += 16, to += 12)
    v128.store(to, i8x16.swizzle(v128.load(from), places));
}

/** For four RGBA pixels, the sum of their colours by these factors, and of `offset`. */
export function weighted(pixels: v128, red: i16, green: i16, blue: i16, offset: i32): v128 {
  const redAndBlue = v128.and(pixels, i16x8.splat(0xff));
  const greenAndAlpha = i16x8.shr_u(pixels, 8);
  return weightedHalves(redAndBlue, greenAndAlpha, red, green, blue, offset);
}

/** The same, for pixels whose samples are in 16-bit lanes already. */
export function weightedHalves(
  redAndBlue: v128,
  greenAndAlpha: v128,
  red: i16,
  green: i16,
  blue: i16,
  offset: i32,
): v128 {
  const outer = i32x4.dot_i16x8_s(redAndBlue, i32x4.splat((i32(blue) << 16) | (i32(red) & 0xffff)));
  const inner = i32x4.dot_i16x8_s(greenAndAlpha, i32x4.splat(i32(green) & 0xffff));
  return i32x4.add(i32x4.add(outer, inner), i32x4.splat(offset));
}

/** Eight numbers from 0 to 255 as bytes, in the low half. */
export function bytesOf(first: v128, second: v128): v128 {
  const words = i16x8.narrow_i32x4_s(first, second);
  return i8x16.narrow_i16x8_u(words, words);
}

/** Makes RGBA into grey, with the factors of the plain version. */
export function brightnessOf(to: usize, from: usize, count: usize): void {
  for (const end = to + count; to < end; to += 8, from += 32) {
    const first = i32x4.shr_s(weighted(v128.load(from), 77, 150, 29, 128), 8);
    const second = i32x4.shr_s(weighted(v128.load(from, 16), 77, 150, 29, 128), 8);
    v128.store64_lane(to, bytesOf(first, second), 0);
  }
}
