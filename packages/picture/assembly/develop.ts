// Develops a raw sensor's samples. Light is linear, from 0 to 32767, until the table of gamma.
// A line is kept as two halves: its even samples, and its odd ones. Each half has one colour, so all of a vector's
// eight samples are treated alike.

const GAMMA_STEPS = 4096;
/**
 * Each step has four bytes: 0, 0, its value and 255. The third alone is a red, the middle two are a green, and all four
 * are a blue with its alpha. So one small table serves all three.
 */
const GAMMA = memory.data(4 * GAMMA_STEPS, 16);
/** A group has the places in that table of eight reds, then of eight greens, then of eight blues. */
const GROUP_BYTES = 3 * 16;
/**
 * A group is looked up this many turns of the loop after it was made. The processor can then do both at once, where it
 * would otherwise wait for what it has just stored.
 */
const LAG = 4;

/** Takes a byte for each step. */
export function setGamma(from: usize): void {
  for (let step: usize = 0; step < usize(GAMMA_STEPS); step++) {
    store<u32>(GAMMA + 4 * step, (u32(load<u8>(from + step)) << 16) | 0xff000000);
  }
}

/** Four even samples and then four odd ones, by a recipe of src/simd/unpacking.ts. */
function unpacked(from: usize, recipe: usize, hasLowBitsApart: bool): v128 {
  const bytes = v128.load(from);
  const high = i16x8.mul(i8x16.swizzle(bytes, v128.load(recipe)), v128.load(recipe, 16));
  const samples = v128.and(high, v128.load(recipe, 32));
  if (!hasLowBitsApart) return samples;
  const low = i16x8.mul(i8x16.swizzle(bytes, v128.load(recipe, 48)), v128.load(recipe, 64));
  return v128.or(samples, v128.and(i16x8.shr_u(low, 8), v128.load(recipe, 80)));
}

function amplified(light: v128, gains: v128, shift: i32): v128 {
  const low = i32x4.shr_u(i32x4.extmul_low_i16x8_u(light, gains), shift);
  const high = i32x4.shr_u(i32x4.extmul_high_i16x8_u(light, gains), shift);
  return i16x8.narrow_i32x4_s(low, high);
}

/**
 * Unpacks a line, in which eight samples take `advance` bytes, into its halves. It takes the black level off each
 * sample, and multiplies it by its half's gain, which has `shift` bits after the point.
 */
export function balanceLine(
  even: usize,
  odd: usize,
  from: usize,
  width: usize,
  recipe: usize,
  advance: usize,
  black: i32,
  evenGain: i32,
  oddGain: i32,
  shift: i32,
): void {
  const hasLowBitsApart = v128.any_true(v128.load(recipe, 80));
  const blacks = i16x8.splat(i16(black));
  const evenGains = i16x8.splat(i16(evenGain));
  const oddGains = i16x8.splat(i16(oddGain));
  for (let at: usize = 0; at < width; at += 16, from += 2 * advance) {
    const first = i16x8.sub_sat_u(unpacked(from, recipe, hasLowBitsApart), blacks);
    const second = i16x8.sub_sat_u(unpacked(from + advance, recipe, hasLowBitsApart), blacks);
    v128.store(even + at, amplified(i64x2.shuffle(first, second, 0, 2), evenGains, shift + 1));
    v128.store(odd + at, amplified(i64x2.shuffle(first, second, 1, 3), oddGains, shift + 1));
  }
}

/** The mean of the samples to the left and to the right, which are neighbours in the other half. */
function beside(left: usize): v128 {
  return i16x8.avgr_u(v128.load(left), v128.load(left, 2));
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
function shown(place: usize): u32 {
  const red = u32(load<u8>(load<u16>(place), GAMMA + 2));
  const green = u32(load<u16>(load<u16>(place, 16), GAMMA + 1, 1));
  const blue = load<u32>(load<u16>(place, 32), GAMMA);
  return red | green | blue;
}

// These two fill every second pixel. They are written out, because V8 spends as long on a loop's counting as on its pixels.
function storeForwards(to: usize, group: usize): void {
  store<u32>(to, shown(group));
  store<u32>(to, shown(group + 2), 8);
  store<u32>(to, shown(group + 4), 16);
  store<u32>(to, shown(group + 6), 24);
  store<u32>(to, shown(group + 8), 32);
  store<u32>(to, shown(group + 10), 40);
  store<u32>(to, shown(group + 12), 48);
  store<u32>(to, shown(group + 14), 56);
}

function storeBackwards(to: usize, group: usize): void {
  store<u32>(to, shown(group), 56);
  store<u32>(to, shown(group + 2), 48);
  store<u32>(to, shown(group + 4), 40);
  store<u32>(to, shown(group + 6), 32);
  store<u32>(to, shown(group + 8), 24);
  store<u32>(to, shown(group + 10), 16);
  store<u32>(to, shown(group + 12), 8);
  store<u32>(to, shown(group + 14));
}

/**
 * Demosaics half of a line, bilinearly, and applies the matrix and gamma. Its first pixel goes to `to`. `own` and `left`
 * are the distances from each line's address to the half's first sample, and to the sample on its left. The matrix takes
 * this line's own colour first, then green, then the colour of the lines beside it. `groups` is room to work in.
 */
export function colourHalf(
  to: usize,
  above: usize,
  line: usize,
  below: usize,
  own: usize,
  left: usize,
  count: usize,
  isGreen: bool,
  matrix: usize,
  isBackwards: bool,
  groups: usize,
): void {
  const redOfPairs = v128.load(matrix);
  const redOfThird = v128.load(matrix, 16);
  const greenOfPairs = v128.load(matrix, 32);
  const greenOfThird = v128.load(matrix, 48);
  const blueOfPairs = v128.load(matrix, 64);
  const blueOfThird = v128.load(matrix, 80);
  const end = groups + GROUP_BYTES * ((count + 7) / 8);
  const lag = usize(LAG * GROUP_BYTES);
  for (let group = groups; group < end + lag; group += GROUP_BYTES, own += 16, left += 16) {
    if (group < end) {
      const sample = v128.load(line + own);
      const across = beside(line + left);
      const down = i16x8.avgr_u(v128.load(above + own), v128.load(below + own));
      let ofThisLine = across;
      let greens = sample;
      let ofOtherLines = down;
      if (!isGreen) {
        ofThisLine = sample;
        greens = i16x8.avgr_u(across, down);
        ofOtherLines = i16x8.avgr_u(beside(above + left), beside(below + left));
      }
      const pairsLow = i16x8.shuffle(ofThisLine, greens, 0, 8, 1, 9, 2, 10, 3, 11);
      const pairsHigh = i16x8.shuffle(ofThisLine, greens, 4, 12, 5, 13, 6, 14, 7, 15);
      const thirdLow = i32x4.extend_low_i16x8_u(ofOtherLines);
      const thirdHigh = i32x4.extend_high_i16x8_u(ofOtherLines);
      v128.store(group, mixed(redOfPairs, redOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh));
      v128.store(group, mixed(greenOfPairs, greenOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh), 16);
      v128.store(group, mixed(blueOfPairs, blueOfThird, pairsLow, pairsHigh, thirdLow, thirdHigh), 32);
    }
    if (group < groups + lag) continue;
    if (isBackwards) {
      storeBackwards(to - 56, group - lag);
      to -= 64;
    } else {
      storeForwards(to, group - lag);
      to += 64;
    }
  }
}

/** Applies gamma to half of a grey line, straight from `balanceLine`. Its pixels are `step` bytes apart. */
export function greyHalf(to: usize, step: isize, from: usize, count: usize): void {
  for (let done: usize = 0; done < count; done++, to += step) {
    const grey = u32(load<u8>(4 * (load<u16>(from + 2 * done) >> 3), GAMMA + 2));
    store<u32>(to, (grey * 0x010101) | 0xff000000);
  }
}
