import { toShellScript } from '@rx-v4l2/core';
import { imx219 } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { exactly, one } from '../../../../../test-support/observe';
import { block, capture, chain, rig, sensor } from '../../../../../test-support/rigs';
import { recipesFor, rectangleFor, shapeGap } from '../../../src/pipeline/plan/framing';
import { check, firstPlan, out, rectangles, setUp, start } from '../../support/pipelines';

const size = (width, height) => ({ width, height });
const side = fc.integer({ min: 16, max: 2000 }).map((half) => 2 * half);
const sizes = fc.record({ width: side, height: side });
const actions = (...resizers) =>
  recipesFor(resizers.map((resizer, hop) => ({ hop, resizer }))).map((recipe) =>
    recipe.map(({ hop, action }) => `${hop} ${action}`).join(', '),
  );

it('crops to a shape in the centre, at even offsets', () => {
  expect(rectangleFor('reshape', size(1640, 1232), size(720, 720))).toEqual({
    left: 204,
    top: 0,
    width: 1232,
    height: 1232,
  });
  fc.assert(
    fc.property(sizes, sizes, (incoming, target) => {
      const crop = rectangleFor('reshape', incoming, target);
      expect([crop.left % 2, crop.top % 2, crop.width === incoming.width || crop.height === incoming.height]).toEqual([
        0,
        0,
        true,
      ]);
      expect(
        Math.abs(2 * crop.left + crop.width - incoming.width) + Math.abs(2 * crop.top + crop.height - incoming.height),
      ).toBeLessThan(4);
      if (Math.min(crop.width, crop.height) > 200) expect(shapeGap(crop, target)).toBeLessThan(0.01);
    }),
    { seed: 1 },
  );
});

it('scales to the least size that covers the target, and keeps the shape', () => {
  fc.assert(
    fc.property(sizes, sizes, (incoming, target) => {
      const cover = rectangleFor('cover', incoming, target);
      expect(Math.min(cover.width - target.width, cover.height - target.height)).toBe(0);
      if (Math.min(cover.width, cover.height) > 200) expect(shapeGap(cover, incoming)).toBeLessThan(0.02);
    }),
    { seed: 1 },
  );
});

it('tries a crop and the last scaler before it stretches, and the video node last', () => {
  expect(actions('sink-crop', 'source-size')).toEqual([
    '0 reshape, 1 scale',
    '0 multiple, 1 scale',
    '1 scale',
    '0 trim',
    '',
  ]);
  expect(actions('compose', 'source-crop')).toEqual(['0 cover, 1 trim', '0 scale', '1 trim', '']);
  expect(actions('compose', 'node-crop')).toEqual(['0 scale', '0 cover, 1 trim', '1 trim', '']);
});

describe('framing', () => {
  const cam = sensor('cam', '1280x720');

  it.each([
    ['before a scaler', [{ crops: true }, { scales: true }], ['b:0 crop 280,0 720x720']],
    ['after a scaler', [{ scales: true }, { crops: true }], ['b:0 compose 0,0 640x360', 'b:1 crop 140,0 360x360']],
    ['with no scaler', [{}, { crops: true }], ['b:1 crop 460,180 360x360']],
  ])('crops in the centre %s', (_, pads, expected) => {
    const board = rig(chain(cam, block('b', ...pads), capture()));
    expect(rectangles(one(setUp(board, out(exactly(360, 360)))))).toEqual(expected);
    start(board, 'out')();
  });

  it('crops, and does not scale, where a block has a crop, no compose, and a source pad that takes any size', () => {
    const board = rig(
      chain(cam, block('isp', {}, { crops: true, scales: true }, { function: 'proc-video-isp' }), capture()),
    );
    expect([rectangles(one(setUp(board, out(exactly(640, 360))))), check(board)]).toEqual([
      ['isp:1 crop 320,180 640x360'],
      [],
    ]);
    one(board.media((media) => media.pad('isp', 1).setSelection('crop', { left: 0, top: 0, ...size(1280, 720) })));
    expect(check(board)).toMatchObject([{ severity: 'warning', message: expect.stringContaining('crop is 1280x720') }]);
  });

  it('stretches only where nothing can crop, and then takes a mode of the right shape if there is one', () => {
    const modeFor = (...sizes) =>
      firstPlan(
        rig(chain(sensor('cam', ...sizes), block('b', {}, { scales: true }), capture())),
        out(exactly(400, 300)),
      ).steps[0].format.width;
    expect([modeFor('1280x720'), modeFor('1280x720', '2048x1536')]).toEqual([1280, 2048]);
  });

  it('crops to twice the size for a scaler that can only halve', () => {
    const adjustSelection = (answer, { target, request, incoming }) => {
      const divisor = target === 'compose' && request.width <= incoming.width / 2 ? 2 : 1;
      return target === 'crop'
        ? answer
        : { ...answer, width: incoming.width / divisor, height: incoming.height / divisor };
    };
    const board = rig(chain(cam, block('b', { crops: true, scales: true, adjustSelection }, {}), capture()));
    expect(rectangles(one(setUp(board, out(exactly(600, 300)))))).toEqual([
      'b:0 crop 40,60 1200x600',
      'b:0 compose 0,0 600x300',
    ]);
  });

  it.each([
    ['scales', { crops: true, scales: true }, ['out:0 crop 280,0 720x720', 'out:0 compose 0,0 360x360']],
    ['crops', { crops: true }, ['out:0 crop 460,180 360x360']],
  ])('uses a video node that %s', (_, more, expected) => {
    const board = rig(chain(cam, capture('out', more)));
    const applied = one(setUp(board, out(exactly(360, 360))));
    expect([rectangles(applied), check(board)]).toEqual([expected, []]);
    expect(toShellScript(applied)).toContain('--set-selection=target=crop,left=');
    start(board, 'out')();
  });

  it('scales Bayer data inside a sensor, and nowhere else', () => {
    const result = (name) => {
      const board = rig(chain(imx219(), block(name, { scales: true }, {}), capture()));
      return firstPlan(board, out({ width: 1000, height: 750 })).result.width;
    };
    expect([result('imx219 binner 9-0010'), result('scaler')]).toEqual([1000, 640]);
  });
});
