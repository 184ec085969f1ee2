import { carryTo } from '@rx-v4l2/core';
import { vimc } from '@rx-v4l2/testing';
import { of } from 'rxjs';
import { like, marbles, now, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';

describe('carryTo', () => {
  const formats = {
    a: { code: 'SRGGB8_1X8', width: 320, height: 240 },
    x: { code: 'RGB888_1X24', width: 320, height: 240 },
  };
  const throughDebayer = (board, source, options) =>
    board.media((media) =>
      source.pipe(carryTo(media.pad('Debayer A', 0), { source: media.pad('Debayer A', 1), ...options })),
    );
  const out = { a: like({ code: 'RGB888_1X24', width: 320 }) };

  it(
    'emits what comes out, drops what the sink would change, and passes on errors and unsubscribes',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const board = rig(vimc());
      expectObservable(throughDebayer(board, cold('-a-x-a-|', formats))).toBe('-a---a-|', out);
      expectObservable(throughDebayer(board, cold('-x-|', formats))).toBe(
        '---#',
        undefined,
        like({ name: 'OverconstrainedError' }),
      );
      expectObservable(throughDebayer(board, cold('-a-#', formats))).toBe('-a-#', out);
      const source = cold('-a-a', formats);
      expectObservable(throughDebayer(board, source), '^-!').toBe('-a', out);
      expectSubscriptions(source.subscriptions).toBe('^-!');
      flush();
      expect(board.writes()).toEqual([]);
    }),
  );

  it("applies the first that can be carried, with which: 'active'", () => {
    const board = rig(vimc());
    expect(now(throughDebayer(board, of(formats.x, formats.a, formats.a), { which: 'active' }))).toEqual([out.a]);
    expect(one(board.media((media) => media.pad('Debayer A', 1).getFormat()))).toEqual(out.a);
  });
});
