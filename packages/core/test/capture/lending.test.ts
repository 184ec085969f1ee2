import { withVideoNode } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import { map, take } from 'rxjs';
import { all, failure } from '../../../../test-support/observe';

function lent(options) {
  const paint = ([plane], _, sequence) => plane.fill(sequence);
  const kernel = fakeKernel([fakeVideoNode({ formats: [{ code: 'GREY', sizes: ['4x2'] }], paint })]);
  const frames = withVideoNode(
    '/dev/video0',
    (video) => video.frames({ lend: true, buffers: 2, ...options }).pipe(take(4)),
    { kernel },
  );
  return { kernel, frames };
}

it("lends the driver's own buffers, and queues each again only after the subscriber", async () => {
  const { kernel, frames } = lent();
  const look = ({ lent, planes: [plane] }) => [lent, plane[0], plane.buffer, kernel.calls.at(-1).name];
  const seen = await all(frames.pipe(map(look)));
  expect(seen).toEqual([0, 1, 2, 3].map((sequence) => [true, sequence, expect.anything(), 'VIDIOC_DQBUF']));
  expect([new Set(seen.map(([, , buffer]) => buffer)).size, kernel.mappings]).toEqual([2, 0]);
});

it('refuses to show the bytes of a frame that was kept', async () => {
  const [first, , , last] = await all(lent({ newestOnly: true }).frames);
  for (const frame of [first, last]) expect(() => frame.planes[0]).toThrow('This frame was lent');
  expect(first.format.width).toBe(4);
});

function giveToByteStream({ sequence, planes: [plane] }) {
  const first = plane[0];
  new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(plane) });
  return { isRight: first === sequence, left: plane.length };
}

it('goes on lending after a web byte stream has detached each plane', async () => {
  expect(await all(lent().frames.pipe(map(giveToByteStream)))).toEqual(Array(4).fill({ isRight: true, left: 0 }));
});

it('copies instead, on a kernel that does not replace a detached buffer', async () => {
  const { kernel, frames } = lent();
  const { mmap } = kernel;
  kernel.mmap = (...args) => ({ ...mmap.apply(kernel, args) });
  expect(await all(frames.pipe(map(giveToByteStream)))).toEqual(Array(4).fill({ isRight: true, left: 0 }));
});

it('refuses a lend that is no boolean', async () => {
  expect((await failure(lent({ lend: 'yes' }).frames)).message).toBe('lend must be true or false, not "yes"');
});
