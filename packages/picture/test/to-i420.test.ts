import { toRgb } from '@rx-v4l2/picture';
import fc from 'fast-check';
import { concatMap, of, timer, map } from 'rxjs';
import { all, one } from '../../../test-support/observe';
import { frameOf, noiseFrame } from '../../../test-support/pictures';
import { i420FromRgb } from '../src/convert/i420';
import { loadLoops } from '../src/simd/module';
import { toI420 } from '../src/video/to-i420';

const largestGap = (ours, theirs) => ours.reduce((most, value, at) => Math.max(most, Math.abs(value - theirs[at])), 0);
const shapes = fc.record({
  width: fc.integer({ min: 2, max: 70 }),
  height: fc.integer({ min: 2, max: 21 }),
  padding: fc.integer({ min: 0, max: 5 }),
  seed: fc.integer(),
});

it('makes the same of RGB with and without SIMD', () => {
  const agrees = fc.property(shapes, fc.constantFrom(3, 4), (shape, step) => {
    const { width, height } = shape;
    const data = noiseFrame({ code: 'AB24', ...shape }).planes[0].subarray(0, step * width * height);
    const size = { width: width & ~1, height: height & ~1 };
    const [simd, plain] = [loadLoops(), undefined].map((loops) => i420FromRgb({ data, width, height }, size, loops));
    expect(largestGap(simd, plain)).toBeLessThanOrEqual(1);
  });
  fc.assert(agrees, { seed: 1, numRuns: 50 });
});

it.each(['YUYV', 'VYUY', 'NV12', 'NV61', 'YV12', 'YM16'])('sorts %s into what it would make by way of RGB', (code) => {
  const agrees = fc.property(shapes, (shape) => {
    const frame = noiseFrame({ code, ...shape });
    // Within these, no colour is clipped in RGB.
    for (const plane of frame.planes) plane.forEach((byte, at) => (plane[at] = 98 + (byte % 60)));
    const direct = one(of(frame).pipe(toI420({})));
    const round = one(of(frame).pipe(toRgb(), toI420({})));
    expect([direct.width, direct.height]).toEqual([shape.width & ~1, shape.height & ~1]);
    expect(largestGap(direct.data, round.data)).toBeLessThanOrEqual(2);
  });
  fc.assert(agrees, { seed: 1, numRuns: 20 });
});

it('fits a later frame of another shape into the first size, with bars', async () => {
  const white = (width, height) => frameOf({ code: 'GREY', width, height }, [new Uint8Array(width * height).fill(255)]);
  const frames = of(white(8, 4), white(2, 2)).pipe(concatMap((frame) => timer(0).pipe(map(() => frame))));
  const [, { data, width, height }] = await all(frames.pipe(toI420({})));
  expect([width, height, ...data.subarray(0, 8)]).toEqual([8, 4, 16, 16, 235, 235, 235, 235, 16, 16]);
});
