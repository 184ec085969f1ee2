// Develops a raw sensor's samples, eight at a time. Light is linear, from 0 to 32767, until the table of gamma.

const GAMMA_STEPS = 4096;
/**
 * Each step has four bytes: 0, 0, its value and 0. So a word that is read from its third, second or first byte has the
 * value in the place of red, green or blue, and one small table serves all three.
 */
const GAMMA = memory.data(4 * GAMMA_STEPS + 4, 16);
/** The places in that table of the red, the green and the blue of eight pixels. */
const PLACES = memory.data(3 * 16, 16);

/** Takes a byte for each step. */
export function setGamma(from: usize): void {
  for (let step: usize = 0; step < usize(GAMMA_STEPS); step++) store<u8>(GAMMA + 4 * step + 2, load<u8>(from + step));
}

/**
 * Unpacks a line by a recipe of src/simd/unpacking.ts, in which eight samples take `advance` bytes. It takes the black
 * level off each, and multiplies the even and the odd ones by their gains, which have `shift` bits after the point.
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
  const highPlaces = v128.load(recipe);
  const highFactors = v128.load(recipe, 16);
  const highMasks = v128.load(recipe, 32);
  const lowPlaces = v128.load(recipe, 48);
  const lowFactors = v128.load(recipe, 64);
  const lowMasks = v128.load(recipe, 80);
  const hasLowBitsApart = v128.any_true(lowMasks);
  const blacks = i16x8.splat(i16(black));
  const gains = i32x4.splat(evenGain | (oddGain << 16));
  for (const end = to + 2 * width; to < end; to += 16, from += advance) {
    const bytes = v128.load(from);
    let samples = v128.and(i16x8.mul(i8x16.swizzle(bytes, highPlaces), highFactors), highMasks);
    if (hasLowBitsApart) {
      const low = i16x8.mul(i8x16.swizzle(bytes, lowPlaces), lowFactors);
      samples = v128.or(samples, v128.and(i16x8.shr_u(low, 8), lowMasks));
    }
    const light = i16x8.sub_sat_u(samples, blacks);
    const first = i32x4.shr_u(i32x4.extmul_low_i16x8_u(light, gains), shift + 1);
    const second = i32x4.shr_u(i32x4.extmul_high_i16x8_u(light, gains), shift + 1);
    v128.store(to, i16x8.narrow_i32x4_s(first, second));
  }
}

/** The mean of the samples to the left and to the right. `left` is the address of the first. */
function beside(left: usize): v128 {
  return i16x8.avgr_u(v128.load(left), v128.load(left, 4));
}

/** One row of the matrix, whose factors have 12 bits after the point. Gives places in the table of gamma. */
function mixed(ofPairs: v128, ofThird: v128, pairsLow: v128, pairsHigh: v128, thirdLow: v128, thirdHigh: v128): v128 {
  const low = i32x4.add(i32x4.dot_i16x8_s(pairsLow, ofPairs), i32x4.dot_i16x8_s(thirdLow, ofThird));
  const high = i32x4.add(i32x4.dot_i16x8_s(pairsHigh, ofPairs), i32x4.dot_i16x8_s(thirdHigh, ofThird));
  // Narrowing clips at black and at white.
  const light = i16x8.narrow_i32x4_u(i32x4.shr_s(low, 11), i32x4.shr_s(high, 11));
  return i16x8.shl(i16x8.shr_u(light, 4), 2);
}

/** WebAssembly has no vector lookup, so gamma goes one pixel at a time. */
function shown(pixel: usize): u32 {
  const red = load<u32>(load<u16>(PLACES + 2 * pixel), GAMMA + 2, 1);
  const green = load<u32>(load<u16>(PLACES + 16 + 2 * pixel), GAMMA + 1, 1);
  const blue = load<u32>(load<u16>(PLACES + 32 + 2 * pixel), GAMMA);
  return red | green | blue | 0xff000000;
}

// These two are written out, because V8 spends as long on a loop's counting as on its pixels.
function storeForwards(to: usize): void {
  store<u32>(to, shown(0));
  store<u32>(to, shown(1), 4);
  store<u32>(to, shown(2), 8);
  store<u32>(to, shown(3), 12);
  store<u32>(to, shown(4), 16);
  store<u32>(to, shown(5), 20);
  store<u32>(to, shown(6), 24);
  store<u32>(to, shown(7), 28);
}

function storeBackwards(to: usize): void {
  store<u32>(to, shown(7));
  store<u32>(to, shown(6), 4);
  store<u32>(to, shown(5), 8);
  store<u32>(to, shown(4), 12);
  store<u32>(to, shown(3), 16);
  store<u32>(to, shown(2), 20);
  store<u32>(to, shown(1), 24);
  store<u32>(to, shown(0), 28);
}

/**
 * Demosaics a line, bilinearly, and applies the matrix and gamma. Each of the three lines is given by the address of one
 * more sample before its start, and needs one after its end too. The matrix takes this line's own colour first, then
 * green, then the colour of the lines beside it.
 */
export function colourLine(
  to: usize,
  above: usize,
  line: usize,
  below: usize,
  width: usize,
  startsGreen: bool,
  matrix: usize,
  isBackwards: bool,
): void {
  const isGreen = i32x4.splat(startsGreen ? 0xffff : -0x10000);
  const redOfPairs = v128.load(matrix);
  const redOfThird = v128.load(matrix, 16);
  const greenOfPairs = v128.load(matrix, 32);
  const greenOfThird = v128.load(matrix, 48);
  const blueOfPairs = v128.load(matrix, 64);
  const blueOfThird = v128.load(matrix, 80);
  if (isBackwards) to += 4 * width;
  for (const end = line + 2 * width; line < end; above += 16, line += 16, below += 16) {
    const own = v128.load(line, 2);
    const across = beside(line);
    const down = i16x8.avgr_u(v128.load(above, 2), v128.load(below, 2));
    const greens = v128.bitselect(own, i16x8.avgr_u(across, down), isGreen);
    const ofThisLine = v128.bitselect(across, own, isGreen);
    const ofOtherLines = v128.bitselect(down, i16x8.avgr_u(beside(above), beside(below)), isGreen);
    const pairsLow = i16x8.shuffle(ofThisLine, greens, 0, 8, 1, 9, 2, 10, 3, 11);
    const pairsHigh = i16x8.shuffle(ofThisLine, greens, 4, 12, 5, 13, 6, 14, 7, 15);
    const thirdLow = i32x4.extend_low_i16x8_u(ofOtherLines);
    const thirdHigh = i32x4.extend_high_i16x8_u(ofOtherLines);
    v128.store(PLACES, mixed(redOfPairs, redOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh));
    v128.store(PLACES, mixed(greenOfPairs, greenOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh), 16);
    v128.store(PLACES, mixed(blueOfPairs, blueOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh), 32);
    if (isBackwards) {
      to -= 32;
      storeBackwards(to);
    } else {
      storeForwards(to);
      to += 32;
    }
  }
}

/** Applies gamma to a line of grey, straight from `balanceLine`. */
export function greyLine(to: usize, from: usize, width: usize, isBackwards: bool): void {
  for (let x: usize = 0; x < width; x++) {
    const grey = load<u32>(4 * (load<u16>(from + 2 * x) >> 3), GAMMA + 2, 1);
    store<u32>(to + 4 * (isBackwards ? width - 1 - x : x), (grey * 0x010101) | 0xff000000);
  }
}
