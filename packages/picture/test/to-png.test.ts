import { camera } from '@rx-v4l2/core';
import { toPng, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import { first, of, take } from 'rxjs';
import sharp from 'sharp';
import { all, last } from '../../../test-support/observe';

const bars = (code) => camera({}, { kernel: fakeKernel([fakeVideoNode({ formats: [{ code, sizes: ['128x16'] }] })]) });

it.each(['YUYV', 'MJPG'])('makes a PNG of %s with the pixels of toRgba', async (code) => {
  const [png, rgba] = await Promise.all([toPng(), toRgba()].map((one) => last(bars(code).pipe(one, first()))));
  expect((await sharp(png.data).metadata()).format).toBe('png');
  expect((await sharp(png.data).ensureAlpha().raw().toBuffer()).equals(rgba.data)).toBe(true);
});

it.each(['YUYV', 'MJPG'])('is done with lent %s frames, or has copied them, before they go back', async (code) => {
  const kernel = fakeKernel([fakeVideoNode({ formats: [{ code, sizes: ['128x16'] }], clock: of(0, 1, 2) })]);
  const pictures = await all(camera({}, { kernel, lend: true }).pipe(take(3), toPng()));
  expect(pictures.map(({ sequence }) => sequence)).toEqual([0, 2]);
  expect(pictures[1].data).toEqual(pictures[0].data);
});
