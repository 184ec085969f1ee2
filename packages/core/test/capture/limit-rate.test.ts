import { camera, limitRate } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { from, map, of, take } from 'rxjs';
import { errorOf, marbles, now } from '../../../../test-support/observe';

const every = (gap, count, start = 0) => Array.from({ length: count }, (_, index) => start + index * gap);
const passed = (fps, times) =>
  now(from(times.map((timestamp) => ({ timestamp }))).pipe(limitRate(fps))).map(({ timestamp }) => timestamp);
const gapsOf = (times) => times.slice(1).map((time, index) => time - times[index]);

it(
  "passes a camera's frames as they come",
  marbles(({ expectObservable }) => {
    const kernel = fakeKernel([fakeVideoNode({ formats: [{ code: 'GREY', sizes: ['4x2'], rates: [25] }] })]);
    const numbers = camera({}, { kernel }).pipe(
      limitRate(5),
      map(({ sequence }) => sequence),
      take(3),
    );
    expectObservable(numbers).toBe('40ms a 199ms b 199ms (c|)', { a: 0, b: 5, c: 10 });
  }),
);

it('holds any rate evenly, from any faster camera with jitter', () => {
  const jitters = fc.array(fc.double({ min: -0.1, max: 0.1, noNaN: true }), { minLength: 50, maxLength: 50 });
  fc.assert(
    fc.property(fc.integer({ min: 5, max: 120 }), fc.integer({ min: 3, max: 95 }), jitters, (rate, percent, jitter) => {
      const [step, fps] = [1000 / rate, (rate * percent) / 100];
      const times = every(step, 600).map((time, index) => time + jitter[index % 50] * step);
      const kept = passed(fps, times);
      expect(Math.abs(kept.length - 6 * percent)).toBeLessThanOrEqual(1);
      expect(Math.max(...gapsOf(kept).map((gap) => Math.abs(gap - 1000 / fps)))).toBeLessThan(1.4 * step);
    }),
    { seed: 1, numRuns: 200 },
  );
});

it.each([30, 29.97, 7])('passes all of a source at %s a second when the limit is 30', (rate) => {
  const times = every(1000 / rate, 2000).map((time, index) => time + (index % 3));
  expect(passed(30, times)).toEqual(times);
});

it('does not make up for a pause with a burst', () => {
  expect(passed(5, [...every(40, 6), ...every(40, 11, 5030)])).toEqual([0, 200, 5030, 5230, 5430]);
});

it('carries on when the clock starts again', () => {
  expect(passed(5, [...every(40, 6, 9000), ...every(40, 6)])).toEqual([9000, 9200, 0, 200]);
});

it('never passes a frame that needs one that it dropped', () => {
  const frames = every(40, 31).map((timestamp, index) => ({ timestamp, keyframe: index % 10 === 0 }));
  const timesAt = (fps) => now(from(frames).pipe(limitRate(fps))).map(({ timestamp }) => timestamp);
  expect(timesAt(10)).toEqual([0, 400, 800, 1200]);
  expect(timesAt(25)).toHaveLength(31);
});

it('starts afresh for each subscriber', () => {
  const limited = of({ timestamp: 0 }, { timestamp: 10 }).pipe(limitRate(1));
  expect([now(limited), now(limited)]).toEqual([[{ timestamp: 0 }], [{ timestamp: 0 }]]);
});

it.each([0, -1, NaN, Infinity, '5', undefined])('refuses a rate of %p at once', (fps) => {
  expect(() => limitRate(fps)).toThrow('fps must be a number above 0');
});

it.each([{}, null, 7])('fails on %p, which has no timestamp', (value) => {
  expect(errorOf(of(value).pipe(limitRate(5))).message).toContain('with a timestamp');
});
