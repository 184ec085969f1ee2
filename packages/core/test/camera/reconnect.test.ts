import { camera } from '@rx-v4l2/core';
import { fakeKernel, fakeMedia, fakeVideoNode } from '@rx-v4l2/testing';
import { distinctUntilChanged, ignoreElements, map, merge, retry, takeUntil, tap, timer } from 'rxjs';
import { thrown } from '../../../../test-support/observe';
import { inVirtualTime } from '../../../../test-support/raw-sensors';

const LINK = '/dev/v4l/by-id/usb-Twin_A-video-index0';
const at = (time, act) => timer(time).pipe(tap(act), ignoreElements());

/** Two sockets with a camera of one model in each. A camera's letter fills its frames. */
function twins(serialOf = () => '') {
  const holds = ['A', 'B'];
  const sockets = [0, 1].map((socket) => {
    const paint = ([plane]) => plane.fill(holds[socket].charCodeAt(0));
    const node = fakeVideoNode({ name: 'Twin', formats: [{ code: 'YUYV', sizes: ['32x16'], rates: [10] }], paint });
    return Object.defineProperty(fakeMedia({ entities: [node] }), 'serial', { get: () => serialOf(holds[socket]) });
  });
  const kernel = fakeKernel();
  const paths = sockets.map((socket) => kernel.plug(socket).find((path) => path.includes('video')));
  const plug = (socket) => (paths[socket] = kernel.plug(sockets[socket]).find((path) => path.includes('video')));
  const unplug = (socket) => kernel.unplug(paths.splice(socket, 1, undefined)[0]);
  const swap = [
    at(250, () => [0, 1].forEach(unplug)),
    at(300, () => holds.reverse()),
    at(400, () => plug(0)),
    at(800, () => plug(1)),
  ];
  return { kernel, holds, paths, plug, unplug, swap };
}

/** Which camera each stream showed. */
const seen = (frames, ...acts) =>
  inVirtualTime(
    merge(frames, ...acts).pipe(
      takeUntil(timer(9000)),
      distinctUntilChanged((a, b) => b.sequence > a.sequence),
      map(({ planes }) => String.fromCharCode(planes[0][0])),
    ),
  ).join('');

it('follows a serial number when twins swap their sockets', () => {
  const { kernel, swap } = twins((letter) => letter);
  expect(seen(camera({}, { kernel, reconnect: true }), ...swap)).toBe('AA');
});

it('keeps to the socket when twins have the same serial number', () => {
  const { kernel, swap } = twins(() => '0001');
  expect(seen(camera({}, { kernel, reconnect: true }), ...swap)).toBe('AB');
});

it('follows the link that it was named by, although that appears late', () => {
  const { kernel, holds, paths, swap } = twins();
  const node = kernel.node.bind(kernel);
  let hasLink = true;
  kernel.node = (path) => node(path === LINK && hasLink ? (paths[holds.indexOf('A')] ?? path) : path);
  const link = [at(260, () => (hasLink = false)), at(900, () => (hasLink = true))];
  expect(seen(camera({ device: LINK }, { kernel, reconnect: true }), ...swap, ...link)).toBe('AA');
});

describe.each([
  ['VIDIOC_S_FMT', 'EBUSY'],
  ['VIDIOC_STREAMON', 'EIO'],
])('when %s gives %s', (name, error) => {
  function replugged(times) {
    const { kernel, plug, unplug } = twins();
    const back = () => (kernel.script({ name, error, times }), plug(0));
    return seen(
      camera({}, { kernel, reconnect: true }),
      at(250, () => unplug(0)),
      at(400, back),
    );
  }

  it('tries again for a while after a replug', () => expect(replugged(8)).toBe('AA'));

  it('gives up if that lasts', () => expect(thrown(() => replugged(1000)).code).toBe(error));

  it('fails at once at the first start', () => {
    const { kernel } = twins();
    kernel.script({ name, error, times: 1 });
    expect(thrown(() => seen(camera({}, { kernel, reconnect: true }))).code).toBe(error);
  });
});

it('keeps to its camera under retry()', () => {
  const { kernel, plug, unplug } = twins();
  const kinds = new Set();
  const frames = camera({}, { kernel }).pipe(tap({ error: ({ kind }) => kinds.add(kind) }), retry({ delay: 100 }));
  expect(
    seen(
      frames,
      at(250, () => unplug(0)),
      at(900, () => plug(0)),
    ),
  ).toBe('AA');
  expect([...kinds]).toEqual(['disconnected', 'not-found']);
});
