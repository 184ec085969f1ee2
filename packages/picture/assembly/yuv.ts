// Sums are 16-bit numbers with six bits after the point.
import { gather32, storePixels } from './pixels';

/** Six vectors. They are kept in memory because a loop has too few registers to hold them. */
const MATRIX = memory.data(6 * 16, 16);

/** The factors are those of the plain version: R = gain * (Y - black) + redV * (V - 128), and so on. */
export function setMatrix(gain: f64, black: f64, redV: f64, greenU: f64, greenV: f64, blueU: f64): void {
  const scaledGain = nearest(gain * 128);
  v128.store(MATRIX, i16x8.splat(i16(scaledGain)));
  // Half a step is added here, so that the final shift rounds.
  v128.store(MATRIX, i16x8.splat(i16(nearest(32 - (scaledGain / 2) * black))), 16);
  v128.store(MATRIX, i16x8.splat(i16(nearest(redV * 8192))), 32);
  v128.store(MATRIX, i16x8.splat(i16(nearest(greenU * 8192))), 48);
  v128.store(MATRIX, i16x8.splat(i16(nearest(greenV * 8192))), 64);
  v128.store(MATRIX, i16x8.splat(i16(nearest(blueU * 8192))), 80);
}

function brightness(y: v128): v128 {
  return i16x8.add(i16x8.shr_u(i16x8.mul(y, v128.load(MATRIX)), 1), v128.load(MATRIX, 16));
}

/** Turns 0 to 255 into -128 to 127, in the high byte. */
function centred(sample: v128): v128 {
  return v128.xor(i16x8.shl(sample, 8), i16x8.splat(-0x8000));
}

function redOf(v: v128): v128 {
  return i16x8.q15mulr_sat_s(v, v128.load(MATRIX, 32));
}

function blueOf(u: v128): v128 {
  return i16x8.q15mulr_sat_s(u, v128.load(MATRIX, 80));
}

function greenOf(u: v128, v: v128): v128 {
  return i16x8.add(i16x8.q15mulr_sat_s(u, v128.load(MATRIX, 48)), i16x8.q15mulr_sat_s(v, v128.load(MATRIX, 64)));
}

function sum(y: v128, colour: v128): v128 {
  return i16x8.shr_s(i16x8.add_sat_s(y, colour), 6);
}

/** Each of the eight colours serves two pixels. */
function sharedSum(low: v128, high: v128, colour: v128): v128 {
  return i8x16.narrow_i16x8_u(
    sum(low, i16x8.shuffle(colour, colour, 0, 0, 1, 1, 2, 2, 3, 3)),
    sum(high, i16x8.shuffle(colour, colour, 4, 4, 5, 5, 6, 6, 7, 7)),
  );
}

/** Takes the brightness of eight pixels and of the next eight, and the colour of each pair, all in 16-bit lanes. */
function storePairs(to: usize, first: v128, second: v128, uSamples: v128, vSamples: v128): void {
  const low = brightness(first);
  const high = brightness(second);
  const u = centred(uSamples);
  const v = centred(vSamples);
  storePixels(to, sharedSum(low, high, redOf(v)), sharedSum(low, high, greenOf(u, v)), sharedSum(low, high, blueOf(u)));
}

/** `pairs` has U and V in turn. Shifting to the high byte later drops the other one. */
function storeInterleaved(to: usize, first: v128, second: v128, pairs: v128, isVFirst: bool): void {
  const odd = i16x8.shr_u(pairs, 8);
  storePairs(to, first, second, isVFirst ? odd : pairs, isVFirst ? pairs : odd);
}

/** YUYV and its three other orders. */
export function packedLine(to: usize, from: usize, width: usize, isYFirst: bool, isVFirst: bool): void {
  const lowBytes = i16x8.splat(0xff);
  for (const end = to + 4 * width; to < end; to += 64, from += 32) {
    const a = v128.load(from);
    const b = v128.load(from, 16);
    const evenA = v128.and(a, lowBytes);
    const evenB = v128.and(b, lowBytes);
    const oddA = i16x8.shr_u(a, 8);
    const oddB = i16x8.shr_u(b, 8);
    if (isYFirst) storeInterleaved(to, evenA, evenB, i8x16.narrow_i16x8_u(oddA, oddB), isVFirst);
    else storeInterleaved(to, oddA, oddB, i8x16.narrow_i16x8_u(evenA, evenB), isVFirst);
  }
}

/** NV12, NV16 and their like. */
export function semiPlanarLine(to: usize, y: usize, pairs: usize, width: usize, isVFirst: bool): void {
  for (const end = to + 4 * width; to < end; to += 64, y += 16, pairs += 16)
    storeInterleaved(to, v128.load8x8_u(y), v128.load8x8_u(y, 8), v128.load(pairs), isVFirst);
}

/** Three planes, with one colour for two pixels across. */
export function planarLine(to: usize, y: usize, u: usize, v: usize, width: usize): void {
  for (const end = to + 4 * width; to < end; to += 64, y += 16, u += 8, v += 8)
    storePairs(to, v128.load8x8_u(y), v128.load8x8_u(y, 8), v128.load8x8_u(u), v128.load8x8_u(v));
}

/** Where the samples of eight pixels are, for `gather32` to spread them over 16-bit lanes. */
function placesOf(step: usize, shared: usize): v128 {
  const places = memory.data(16, 16);
  for (let pixel: usize = 0; pixel < 8; pixel++) store<u16>(places + 2 * pixel, 0xff00 | u16((pixel / shared) * step));
  return v128.load(places);
}

/** Any layout, more slowly. A step is the bytes between two samples, and `shared` pixels have one colour. */
export function anyYuvLine(
  to: usize,
  y: usize,
  u: usize,
  v: usize,
  width: usize,
  yStep: usize,
  colourStep: usize,
  shared: usize,
): void {
  const yPlaces = placesOf(yStep, 1);
  const places = placesOf(colourStep, shared);
  const half = (8 / shared) * colourStep;
  for (const end = to + 4 * width; to < end; to += 64, y += 16 * yStep, u += 2 * half, v += 2 * half) {
    const y1 = brightness(gather32(y, yPlaces));
    const y2 = brightness(gather32(y + 8 * yStep, yPlaces));
    const u1 = centred(gather32(u, places));
    const u2 = centred(gather32(u + half, places));
    const v1 = centred(gather32(v, places));
    const v2 = centred(gather32(v + half, places));
    storePixels(
      to,
      i8x16.narrow_i16x8_u(sum(y1, redOf(v1)), sum(y2, redOf(v2))),
      i8x16.narrow_i16x8_u(sum(y1, greenOf(u1, v1)), sum(y2, greenOf(u2, v2))),
      i8x16.narrow_i16x8_u(sum(y1, blueOf(u1)), sum(y2, blueOf(u2))),
    );
  }
}
