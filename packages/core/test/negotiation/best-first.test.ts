import { bestFirst, matching } from '@rx-v4l2/core';
import { from } from 'rxjs';
import { errorOf, marbles, now } from '../../../../test-support/observe';
import { chosen, mode, modes } from '../support/modes';

const ranked = (list, constraints, score) =>
  now(from(list).pipe(matching(constraints), bestFirst(score))).map((candidate) => list.indexOf(candidate.mode));

describe('bestFirst', () => {
  it(
    'waits for the end, and emits by distance',
    marbles(({ cold, expectObservable }) => {
      expectObservable(cold('-a-c-b-|', modes).pipe(matching({ width: 1280, frameRate: 30 }), bestFirst())).toBe(
        '-------(bac|)',
        chosen,
      );
    }),
  );

  it(
    'emits nothing on an error or an unsubscribe',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      expectObservable(cold('-a-#', modes).pipe(matching({}), bestFirst())).toBe('---#');
      const source = cold('-a-b-|', modes);
      expectObservable(source.pipe(matching({}), bestFirst()), '^---!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^---!');
    }),
  );

  it("breaks ties by the order of codes, then by the driver's", () => {
    const list = [mode('NV12', 1, 1), mode('YUYV', 1, 1), mode('MJPG', 2, 2), mode('MJPG', 1, 1)];
    expect(ranked(list, { code: ['MJPG', 'YUYV'] })).toEqual([2, 3, 1, 0]);
    expect(ranked(list, { code: { exact: ['YUYV', 'NV12'] } })).toEqual([1, 0]);
    expect(ranked(list, { code: ['MJPG', 'YUYV'], width: 1 })).toEqual([3, 1, 2, 0]);
  });

  it("puts a caller's score first, and refuses one that is no number", () => {
    const list = Object.values(modes);
    expect(ranked(list, { frameRate: 10 }, ({ width }) => -width)).toEqual([2, 1, 0]);
    expect(() => ranked(list, {}, () => NaN)).toThrow('A score must be a number, not NaN');
    expect(errorOf(from(list).pipe(bestFirst())).message).toContain('put matching() before it');
  });
});
