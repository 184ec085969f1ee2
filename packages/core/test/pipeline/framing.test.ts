import fc from 'fast-check';
import { recipesFor, rectangleFor, shapeGap } from '../../src/pipeline/plan/framing';

const size = (width, height) => ({ width, height });
const side = fc.integer({ min: 16, max: 2000 }).map((half) => 2 * half);
const sizes = fc.record({ width: side, height: side });
const jobs = (...tools) =>
  recipesFor(tools.map((tool, hop) => ({ hop, tool }))).map((recipe) =>
    recipe.map(({ hop, job }) => `${hop} ${job}`).join(', '),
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
  expect(jobs('sink-crop', 'source-size')).toEqual([
    '0 reshape, 1 scale',
    '0 multiple, 1 scale',
    '1 scale',
    '0 trim',
    '',
  ]);
  expect(jobs('compose', 'source-crop')).toEqual(['0 cover, 1 trim', '0 scale', '1 trim', '']);
  expect(jobs('compose', 'node-crop')).toEqual(['0 scale', '0 cover, 1 trim', '1 trim', '']);
});
