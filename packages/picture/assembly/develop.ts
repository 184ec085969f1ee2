// Develops a raw sensor's samples, eight at a time. Light is linear, from 0 to 32767, until the table of gamma.

/** Six vectors that say how eight samples are packed; src/simd/unpacking.ts makes them. */
function unpack(from: usize, recipe: usize): v128 {
  const bytes = v128.load(from);
  const high = i16x8.mul(i8x16.swizzle(bytes, v128.load(recipe)), v128.load(recipe, 16));
  const low = i16x8.mul(i8x16.swizzle(bytes, v128.load(recipe, 48)), v128.load(recipe, 64));
  return v128.or(v128.and(high, v128.load(recipe, 32)), v128.and(i16x8.shr_u(low, 8), v128.load(recipe, 80)));
}

/**
 * Takes the black level off each sample, and multiplies the even and the odd ones by their gains. Those have `shift` bits
 * after the point. Eight samples take `advance` bytes.
 */
export function balanceLine(
  to: usize,
  from: usize,
  width: usize,
  recipe: usize,
  advance: usize,
  black: i32,
  evenGain: i32,
  oddGain: i32,
  shift: i32,
): void {
  const blacks = i16x8.splat(i16(black));
  const gains = i32x4.splat(evenGain | (oddGain << 16));
  for (const end = to + 2 * width; to < end; to += 16, from += advance) {
    const light = i16x8.sub_sat_u(unpack(from, recipe), blacks);
    const first = i32x4.shr_u(i32x4.extmul_low_i16x8_u(light, gains), shift + 1);
    const second = i32x4.shr_u(i32x4.extmul_high_i16x8_u(light, gains), shift + 1);
    v128.store(to, i16x8.narrow_i32x4_s(first, second));
  }
}

function beside(at: usize): v128 {
  return i16x8.avgr_u(v128.load(at - 2), v128.load(at + 2));
}

/** One row of the matrix, which gives places in the table of gamma. Its factors have 12 bits after the point. */
function mixed(row: usize, pairsLow: v128, pairsHigh: v128, thirdLow: v128, thirdHigh: v128): v128 {
  const ofPairs = v128.load(row);
  const ofThird = v128.load(row, 16);
  const low = i32x4.add(i32x4.dot_i16x8_s(pairsLow, ofPairs), i32x4.dot_i16x8_s(thirdLow, ofThird));
  const high = i32x4.add(i32x4.dot_i16x8_s(pairsHigh, ofPairs), i32x4.dot_i16x8_s(thirdHigh, ofThird));
  return i16x8.min_u(i16x8.narrow_i32x4_u(i32x4.shr_s(low, 15), i32x4.shr_s(high, 15)), i16x8.splat(4095));
}

/**
 * Demosaics a line, bilinearly, and applies the matrix. Each line needs one more sample before its start and after its
 * end. The matrix takes this line's own colour first, then green, then the colour of the lines beside it.
 */
export function colourLine(
  red: usize,
  green: usize,
  blue: usize,
  above: usize,
  line: usize,
  below: usize,
  width: usize,
  startsGreen: bool,
  matrix: usize,
): void {
  const isGreen = i32x4.splat(startsGreen ? 0xffff : -0x10000);
  for (let at: usize = 0; at < 2 * width; at += 16) {
    const own = v128.load(line + at);
    const across = beside(line + at);
    const down = i16x8.avgr_u(v128.load(above + at), v128.load(below + at));
    const greens = v128.bitselect(own, i16x8.avgr_u(across, down), isGreen);
    const ofThisLine = v128.bitselect(across, own, isGreen);
    const ofOtherLines = v128.bitselect(down, i16x8.avgr_u(beside(above + at), beside(below + at)), isGreen);
    const pairsLow = i16x8.shuffle(ofThisLine, greens, 0, 8, 1, 9, 2, 10, 3, 11);
    const pairsHigh = i16x8.shuffle(ofThisLine, greens, 4, 12, 5, 13, 6, 14, 7, 15);
    const thirdLow = i32x4.extend_low_i16x8_u(ofOtherLines);
    const thirdHigh = i32x4.extend_high_i16x8_u(ofOtherLines);
    v128.store(red + at, mixed(matrix, pairsLow, pairsHigh, thirdLow, thirdHigh));
    v128.store(green + at, mixed(matrix + 32, pairsLow, pairsHigh, thirdLow, thirdHigh));
    v128.store(blue + at, mixed(matrix + 64, pairsLow, pairsHigh, thirdLow, thirdHigh));
  }
}

/** WebAssembly has no vector lookup, so gamma goes one pixel at a time. A `step` of -4 writes the line backwards. */
export function gammaLine(
  to: usize,
  step: isize,
  red: usize,
  green: usize,
  blue: usize,
  width: usize,
  table: usize,
): void {
  for (let at: usize = 0; at < 2 * width; at += 2, to += step) {
    const r = u32(load<u8>(table + load<u16>(red + at)));
    const g = u32(load<u8>(table + load<u16>(green + at)));
    const b = u32(load<u8>(table + load<u16>(blue + at)));
    store<u32>(to, r | (g << 8) | (b << 16) | 0xff000000);
  }
}

/** The same for grey, straight from `balanceLine`. */
export function greyGammaLine(to: usize, step: isize, from: usize, width: usize, table: usize): void {
  for (let at: usize = 0; at < 2 * width; at += 2, to += step)
    store<u32>(to, (u32(load<u8>(table + (load<u16>(from + at) >> 3))) * 0x010101) | 0xff000000);
}
