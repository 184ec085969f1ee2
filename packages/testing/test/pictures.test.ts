import { fakeVideoNode } from '@rx-v4l2/testing';
import jpeg from 'jpeg-js';
import { first, of, take, tap } from 'rxjs';
import { all, errorOf, one } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const camera = (code, more) =>
  rig(
    fakeVideoNode({ formats: [{ code, sizes: ['64x16'], rates: [100] }], multiPlanar: /^.M..$/.test(code), ...more }),
  );
const frameOf = (code, more) =>
  one(camera(code, { clock: of(1), ...more }).video((video) => video.frames().pipe(first())));

// The sixth bar is red: 191, 0, 0, or Y 65, Cb 100 and Cr 212. It spans x = 40 to 47; the rows read it on the last lines.
it.each([
  ['RGB3', 0, 15 * 192 + 120, [191, 0, 0]],
  ['BGR3', 0, 15 * 192 + 120, [0, 0, 191]],
  ['XR24', 0, 15 * 256 + 160, [0, 0, 191, 255]],
  ['BA24', 0, 15 * 256 + 160, [255, 191, 0, 0]],
  ['RGBP', 0, 15 * 128 + 80, [0x00, 0xb8]],
  ['YUYV', 0, 15 * 128 + 80, [65, 100, 65, 212]],
  ['VYUY', 0, 15 * 128 + 80, [212, 65, 100, 65]],
  ['GREY', 0, 15 * 64 + 40, [57]],
  ['Y10 ', 0, 15 * 128 + 80, [228, 0]],
  ['NV12', 0, 23 * 64 + 40, [100, 212]],
  ['NV61', 0, 31 * 64 + 40, [212, 100]],
  ['YU12', 0, 1024 + 256 + 7 * 32 + 20, [212]],
  ['NM12', 1, 7 * 64 + 40, [100, 212]],
  ['YM12', 2, 7 * 32 + 20, [212]],
  ['RGGB', 0, 14 * 64 + 40, [191, 0]],
  ['BA81', 0, 15 * 64 + 40, [0, 191]],
  ['RG10', 0, 14 * 128 + 80, [0xfc, 0x02, 0, 0]],
  ['pRAA', 0, 14 * 80 + 50, [191, 0, 191, 0, 0]],
])('%s has colour bars', (code, plane, at, red) => {
  const { planes, error } = frameOf(code);
  expect([error, ...planes[plane].subarray(at, at + red.length)]).toEqual([false, ...red]);
});

it('MJPG is a JPEG of colour bars, and no longer than that', () => {
  const [bytes] = frameOf('MJPG').planes;
  const { data } = jpeg.decode(bytes);
  expect([...bytes.subarray(-2)]).toEqual([0xff, 0xd9]);
  expect([...data.subarray(44 * 4, 44 * 4 + 3)].map((sample) => Math.round(sample / 20))).toEqual([10, 0, 0]);
});

it("paint sets a frame's length, within its buffer", () => {
  const cutTo = (bytes) => ({ paint: (_planes, _format, _sequence, setLength) => setLength(bytes) });
  expect(frameOf('H264', cutTo(7)).planes[0]).toHaveLength(7);
  const clock = { subscribe: ({ next }) => next() };
  expect(errorOf(camera('GREY', { clock, ...cutTo(5000) }).video((video) => video.frames())).message).toContain(
    'room for 1024',
  );
});

it('drops frames while a subscriber holds the event loop, and stamps the rest with when they were due', async () => {
  const hold = ({ sequence }) => sequence === 0 && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  const frames = await all(camera('GREY').video((video) => video.frames().pipe(tap(hold), take(9))));
  const [start, end] = [frames[0], frames[8]];
  expect(frames.reduce((sum, { dropped }) => sum + dropped, 0)).toBeGreaterThan(10);
  expect(Math.abs(end.timestamp - start.timestamp - 10 * (end.sequence - start.sequence))).toBeLessThan(11);
});
