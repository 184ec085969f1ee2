// Checks on the picture package that the lab repeats, on real drivers and on ARM.
import { traitsOf } from '@rx-v4l2/ioctl';
import fc from 'fast-check';
import { convert, samplesIn } from '../packages/picture/src/convert/convert';
import { plainDevelop } from '../packages/picture/src/convert/develop';
import { simdDevelop } from '../packages/picture/src/simd/develop';
import { loadLoops } from '../packages/picture/src/simd/module';

/** White, yellow, cyan, green, magenta, red, blue and black, at 75%. */
export const BARS = [7, 6, 3, 2, 5, 4, 1, 0].map((bits) => [4, 2, 1].map((bit) => (bits & bit ? 191 : 0)));

/** The bars in grey, by the shares of red, green and blue in it. */
export const greyBars = (r, g, b) => BARS.map(([red, green, blue]) => Array(3).fill(r * red + g * green + b * blue));

/** The largest difference between the middle of each bar and its colour. */
export function barError({ data, width, height }, bars = BARS, channels = 4) {
  const errors = bars.flatMap((colour, bar) => {
    const at = channels * ((height >> 1) * width + Math.floor(((bar + 0.5) * width) / bars.length));
    return colour.map((value, channel) => Math.abs(data[at + channel] - value));
  });
  return Math.max(...errors);
}

export function frameOf(format, planes, more) {
  const rest = { field: 'none', colorspace: 'srgb', ycbcrEncoding: 'default', quantization: 'default' };
  return { planes, format: { ...rest, ...format }, sequence: 0, timestamp: 0, dropped: 0, error: false, ...more };
}

/** Noise, in enough memory for any layout. A format whose code has an M second has a buffer for each plane. */
export function noiseFrame({ padding, seed, ...format }) {
  const { layout } = traitsOf(format.code);
  const count = /^[NY]M/.test(format.code) ? 1 + layout.channels.length : 1;
  const planes = Array.from({ length: count }, (_, plane) => ({ bytesPerLine: 4 * format.width + padding + plane }));
  const noise = () => (seed = (Math.imul(seed, 1103515245) + 12345) | 0) >>> 24;
  const bytes = planes.map(({ bytesPerLine }) => Uint8Array.from({ length: 3 * bytesPerLine * format.height }, noise));
  return frameOf({ ...format, planes }, bytes);
}

export function expectSimdAgrees(readableFormats, numRuns) {
  const loops = loadLoops();
  expect(loops).toBeDefined();
  const codes = readableFormats.filter((code) => traitsOf(code).family !== 'compressed');
  for (const [seed, code] of codes.entries()) {
    const shapes = fc.record({
      width: fc.integer({ min: 1, max: 70 }),
      height: fc.integer({ min: 1, max: 11 }),
      padding: fc.integer({ min: 0, max: 9 }),
      seed: fc.integer(),
      ycbcrEncoding: fc.constantFrom('601', '709', 'bt2020', 'smpte240m'),
      quantization: fc.constantFrom('default', 'full-range'),
    });
    const agrees = fc.property(shapes, (shape) => {
      const frame = noiseFrame({ code, ...shape });
      const [simd, plain] = [loops, undefined].map((one) => convert(frame, traitsOf(code).layout, one));
      const gap = simd.reduce((most, value, at) => Math.max(most, Math.abs(value - plain[at])), 0);
      expect([code, simd.length, Math.max(gap, 1)]).toEqual([code, 4 * shape.width * shape.height, 1]);
    });
    fc.assert(agrees, { seed, numRuns });
  }
}

/** A frame's `sensor`, whose development changes nothing but the gamma unless it is told to. */
export function sensorWith(development) {
  const neutral = { blackLevel: 0, whiteBalance: [1, 1, 1], digitalGain: 1, matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1] };
  return { settled: true, notAutomatic: {}, rotation: 0, development: { ...neutral, ...development } };
}

export function expectSimdDevelopsAlike(readableFormats, numRuns) {
  const loops = loadLoops();
  expect(loops).toBeDefined();
  const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const cases = fc.record({
    width: fc.integer({ min: 1, max: 40 }),
    height: fc.integer({ min: 1, max: 7 }),
    padding: fc.integer({ min: 0, max: 9 }),
    seed: fc.integer(),
    isUpsideDown: fc.boolean(),
    development: fc.record({
      blackLevel: between(0, 0.1),
      whiteBalance: fc.tuple(between(1, 3), between(1, 1), between(1, 4)),
      digitalGain: fc.constantFrom(1, 1, 0.25, 16),
      matrix: fc.array(between(-1.5, 3), { minLength: 9, maxLength: 9 }),
    }),
  });
  for (const [seed, code] of readableFormats.filter((one) => traitsOf(one).layout.type === 'samples').entries()) {
    const { layout } = traitsOf(code);
    const agrees = fc.property(cases, ({ development, isUpsideDown, ...shape }) => {
      // Noise would pass for samples in the high bits, so the format's own packing is put back.
      const samples = { ...samplesIn(noiseFrame({ code, ...shape }), layout), packing: layout.packing };
      const [simd, plain] = [0, 1].map(() => new Uint8Array(4 * shape.width * shape.height));
      simdDevelop(loops, samples, development, isUpsideDown, simd);
      plainDevelop(samples, development, plain);
      if (isUpsideDown) new Uint32Array(plain.buffer).reverse();
      const gap = simd.reduce((most, value, at) => Math.max(most, Math.abs(value - plain[at])), 0);
      expect([code, Math.max(gap, 2)]).toEqual([code, 2]);
    });
    fc.assert(agrees, { seed, numRuns });
  }
}
