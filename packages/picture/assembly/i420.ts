// The factors are those of the plain version: BT.601 in limited range, with 15 bits after the point.
import { bytesOf, weighted, weightedHalves } from './pack';

/** Four pixels of `step` bytes each, spread to four bytes each. */
function pixelsAt(from: usize, step: usize): v128 {
  const bytes = v128.load(from);
  return step == 4 ? bytes : i8x16.swizzle(bytes, i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1));
}

function storeBrightness(to: usize, first: v128, second: v128): void {
  const offset = (16 << 15) + (1 << 14);
  const low = i32x4.shr_s(weighted(first, 8414, 16519, 3208, offset), 15);
  const high = i32x4.shr_s(weighted(second, 8414, 16519, 3208, offset), 15);
  v128.store64_lane(to, bytesOf(low, high), 0);
}

/** Adds each pixel of eight to its neighbour. */
function pairSums(first: v128, second: v128): v128 {
  return i16x8.add(i32x4.shuffle(first, second, 0, 2, 4, 6), i32x4.shuffle(first, second, 1, 3, 5, 7));
}

/** Takes the sums of four pixels, so there are two more bits after the point. */
function storeColour(to: usize, redAndBlue: v128, greenAndAlpha: v128, red: i16, green: i16, blue: i16): void {
  const colour = i32x4.shr_s(weightedHalves(redAndBlue, greenAndAlpha, red, green, blue, (128 << 17) + (1 << 16)), 17);
  v128.store32_lane(to, bytesOf(colour, colour), 0);
}

/** Two lines of RGB or RGBA, whose pixels have `step` bytes, become two lines of Y and one each of U and V. */
export function i420Lines(
  y: usize,
  u: usize,
  v: usize,
  from: usize,
  stride: usize,
  width: usize,
  yStride: usize,
  step: usize,
): void {
  const lowBytes = i16x8.splat(0xff);
  for (const end = y + width; y < end; y += 8, u += 4, v += 4, from += 8 * step) {
    const a = pixelsAt(from, step);
    const b = pixelsAt(from + 4 * step, step);
    const c = pixelsAt(from + stride, step);
    const d = pixelsAt(from + stride + 4 * step, step);
    storeBrightness(y, a, b);
    storeBrightness(y + yStride, c, d);
    const redAndBlue = pairSums(
      i16x8.add(v128.and(a, lowBytes), v128.and(c, lowBytes)),
      i16x8.add(v128.and(b, lowBytes), v128.and(d, lowBytes)),
    );
    const greenAndAlpha = pairSums(
      i16x8.add(i16x8.shr_u(a, 8), i16x8.shr_u(c, 8)),
      i16x8.add(i16x8.shr_u(b, 8), i16x8.shr_u(d, 8)),
    );
    storeColour(u, redAndBlue, greenAndAlpha, -4857, -9535, 14392);
    storeColour(v, redAndBlue, greenAndAlpha, 14392, -12052, -2340);
  }
}

function meanAt(first: usize, second: usize, offset: usize): v128 {
  return i8x16.avgr_u(v128.load(first + offset), v128.load(second + offset));
}

function evenBytes(first: v128, second: v128): v128 {
  const lowBytes = i16x8.splat(0xff);
  return i8x16.narrow_i16x8_u(v128.and(first, lowBytes), v128.and(second, lowBytes));
}

/** The mean of two lines' samples, which lie 1, 2 or 4 bytes apart. */
export function meanSamples(to: usize, first: usize, second: usize, count: usize, step: usize): void {
  for (const end = to + count; to < end; to += 16, first += 16 * step, second += 16 * step) {
    let samples = meanAt(first, second, 0);
    if (step >= 2) samples = evenBytes(samples, meanAt(first, second, 16));
    if (step == 4) samples = evenBytes(samples, evenBytes(meanAt(first, second, 32), meanAt(first, second, 48)));
    v128.store(to, samples);
  }
}
