import { bestFirst, matching, OverconstrainedError, toFrameInterval, toFrameRate } from '@rx-v4l2/core';
import fc from 'fast-check';
import { from, of } from 'rxjs';
import { errorOf, exactly, like, marbles, one, per, span } from '../../../../test-support/observe';
import { chosen, mode, modes } from '../support/modes';

const grid = (min, max, step) => ({ code: 'YUYV', size: span(min, max, step) });
const fit = (offer, constraints) => one(of(offer).pipe(matching(constraints)));

describe('matching', () => {
  it(
    'filters as modes come',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a-b-c-|', modes);
      expectObservable(source.pipe(matching({ width: { min: 1000 } }))).toBe('---b-c-|', chosen);
      expectSubscriptions(source.subscriptions).toBe('^------!');
    }),
  );

  it(
    'passes on errors and unsubscribes',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      expectObservable(cold('-a-#', modes).pipe(matching({}))).toBe('-a-#', chosen);
      const source = cold('-a-b-|', modes);
      expectObservable(source.pipe(matching({})), '^-!').toBe('-a', chosen);
      expectSubscriptions(source.subscriptions).toBe('^-!');
    }),
  );

  it(
    'names the constraint that removed the last modes, and the nearest of those',
    marbles(({ cold, expectObservable }) => {
      const error = like({ constraint: 'frameRate', nearest: [like({ code: 'MJPG' }), like({ interval: per(10) })] });
      expectObservable(cold('-a-c-b-|', modes).pipe(matching({ width: { exact: 1280 }, frameRate: { min: 60 } }))).toBe(
        '-------#',
        undefined,
        error,
      );
    }),
  );

  it('offers, of those that miss alike, the one nearest the ideals', () => {
    const nearest = (width) =>
      errorOf(of(modes.a, modes.b).pipe(matching({ width, frameRate: { min: 60 } }))).nearest.map(({ code }) => code);
    expect([nearest(640), nearest(1280)]).toEqual([['YUYV'], ['MJPG']]);
  });

  it('never fails on ideals alone', () => {
    expect(fit(modes.a, { code: 'NV12', width: 1280, height: 480, frameRate: 60, aspectRatio: 4 / 3 }).distance).toBe(
      2,
    );
    expect(errorOf(from([]).pipe(matching({})))).toBeInstanceOf(OverconstrainedError);
  });

  it('gives a required rate 0.2% of slack, and keeps fractions exact', () => {
    for (const interval of [per(30000, 1001), per(7680, 256), per(10000000, 333333)]) {
      expect(fit(mode('YUYV', 1, 1, interval), { frameRate: { exact: 30 } }).interval).toEqual(interval);
    }
    expect(errorOf(of(mode('YUYV', 1, 1, per(2993, 100))).pipe(matching({ frameRate: { min: 30 } }))).constraint).toBe(
      'frameRate',
    );
    expect([7.5, 29.97, 30000 / 1001, 0.1].map(toFrameInterval)).toEqual([
      per(15, 2),
      per(2997, 100),
      per(30000, 1001),
      per(1, 10),
    ]);
    fc.assert(
      fc.property(fc.double({ min: 0.001, max: 100_000, noNaN: true }), (rate) => {
        const interval = toFrameInterval(rate);
        return (
          Math.max(interval.numerator, interval.denominator) < 2 ** 32 &&
          Math.abs(toFrameRate(interval) / rate - 1) < 1e-9
        );
      }),
      { seed: 21 },
    );
  });

  it('picks from a span of intervals, with terms whose products pass 2^53', () => {
    const span = (interval) => ({ ...mode('YUYV', 1, 1), interval });
    const stepwise = span({ type: 'stepwise', min: per(60), max: per(1), step: per(60) });
    expect([25, 100, 0.5].map((frameRate) => fit(stepwise, { frameRate }).interval)).toEqual([
      per(30),
      per(60),
      per(1),
    ]);
    expect(fit(stepwise, { frameRate: { ideal: 25, max: 25 } }).interval).toEqual(per(20));
    const close = span({ type: 'continuous', min: per(4294967295, 4294967294), max: per(1, 2), step: per(1) });
    expect(fit(close, { frameRate: 1 }).interval).toEqual(per(1));
    expect(fit(close, {})).not.toHaveProperty('interval');
  });

  it('keeps to the grid, below a maximum that is off it', () => {
    expect(fit(grid(10, 99, 16), { width: 5000, height: 30 })).toMatchObject({ width: 90, height: 26 });
    expect(fit(grid(64, 64, 0), { width: 5000 })).toMatchObject({ width: 64, height: 64 });
    expect(errorOf(of(grid(10, 99, 16)).pipe(matching({ width: { min: 91 } })))).toMatchObject({
      constraint: 'width',
      nearest: [like({ width: 90 })],
    });
  });

  it.each([
    [{}, 640, 480],
    [{ width: 1280 }, 1280, 960],
    [{ height: 720, aspectRatio: 16 / 9 }, 1280, 720],
    [{ height: { min: 1200 } }, 1600, 1200],
    [{ width: 1000, aspectRatio: { exact: 16 / 9 } }, 992, 558],
    [exactly(2, 4096), 2, 4096],
  ])('fits %j in a range', (constraints, width, height) => {
    expect(fit(grid(2, 4096, 2), constraints)).toMatchObject({ width, height });
  });

  it('finds the nearest size in a range, or proves that there is none', () => {
    const range = (value) =>
      fc
        .record({ min: value, max: value, ideal: value }, { requiredKeys: [] })
        .filter(({ min = 0, max = Infinity }) => min <= max);
    const wishes = fc.record(
      {
        width: range(fc.integer({ min: 1, max: 70 })),
        height: range(fc.integer({ min: 1, max: 70 })),
        aspectRatio: range(fc.constantFrom(0.5, 1, 4 / 3, 2)),
      },
      { requiredKeys: [] },
    );
    const best = (source, constraints) => {
      let distance;
      source
        .pipe(matching(constraints), bestFirst())
        .subscribe({ next: (candidate) => (distance ??= candidate.distance), error: () => (distance = 99) });
      return distance;
    };
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 3, max: 9 }), wishes, (min, step, constraints) => {
        const sides = Array.from({ length: Math.floor((60 - min) / step) + 1 }, (_, k) => min + k * step);
        const spelledOut = sides.flatMap((width) => sides.map((height) => mode('YUYV', width, height)));
        expect(best(of(grid(min, 60, step)), constraints)).toBeCloseTo(best(from(spelledOut), constraints), 7);
      }),
      { seed: 20, numRuns: 400 },
    );
  });

  it.each([
    [{ widht: 1 }, /Unknown key "widht" in constraints. Use: code, width/],
    [{ width: { minimum: 1 } }, /Unknown key "minimum" in width/],
    [{ width: -1 }, /width must be a whole number from 1/],
    [{ width: { max: 1.5 } }, /width.max must be a whole number/],
    [{ height: 2 ** 32 }, /height must be a whole number/],
    [{ width: '640' }, /not "640"/],
    [{ width: null }, /width must be a whole number .*, not null/],
    [{ width: { min: 9, max: 8 } }, /width.min \(9\) is above width.max \(8\)/],
    [{ width: { min: 9, exact: 8 } }, /width.exact \(8\) is outside/],
    [{ frameRate: 0 }, /frameRate must be above 0/],
    [{ frameRate: NaN }, /frameRate must be above 0/],
    [{ code: 'YUVY' }, /Unknown code "YUVY". Did you mean '/],
    [{ code: [] }, /must not be empty/],
    [{ code: { min: 'YUYV' } }, /Unknown key "min" in code/],
    [null, /constraints must be an object/],
  ])('refuses %j', (constraints, message) => {
    expect(errorOf(of(modes.a).pipe(matching(constraints))).message).toMatch(message);
  });
});
