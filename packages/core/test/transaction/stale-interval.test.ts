import { applyPlan, planPipeline } from '@rx-v4l2/core';
import { ov5640 } from '@rx-v4l2/testing';
import { errorOf, one, per } from '../../../../test-support/observe';
import { block, capture, chain, rig } from '../../../../test-support/rigs';

it('a rate that was reported, but that the mode cannot have, does not count as left changed', () => {
  const refusesForReal = {
    adjust: ({ width }, { which }) => (which === 'active' && width === 1280 ? { width: 64 } : {}),
  };
  const board = rig(chain(ov5640(), block('bridge'), capture('out', refusesForReal)));
  const sensor = (use) => one(board.media((media) => use(media.pad('ov5640 9-003c', 0))));
  sensor((pad) => pad.setFormat({ code: 'UYVY8_1X16', width: 2592, height: 1944 }));
  expect(sensor((pad) => pad.getFrameInterval())).toEqual(per(30));

  const constraints = { code: { exact: 'UYVY' }, width: { exact: 1280 }, frameRate: 15 };
  const error = errorOf(board.media((media) => planPipeline(media, { to: 'out', constraints }).pipe(applyPlan(media))));
  expect(error).toMatchObject({ name: 'OverconstrainedError', leftChanged: [] });
  expect(sensor((pad) => pad.getFormat()).width).toBe(2592);
  expect(sensor((pad) => pad.getFrameInterval())).toEqual(per(15));
});
