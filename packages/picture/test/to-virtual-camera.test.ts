import { camera, withVideoNode } from '@rx-v4l2/core';
import { toVirtualCamera } from '@rx-v4l2/picture';
import { fakeKernel, usbWebcam, v4l2loopback } from '@rx-v4l2/testing';
import {
  concat,
  defer,
  first,
  ignoreElements,
  map,
  NEVER,
  of,
  shareReplay,
  startWith,
  Subject,
  take,
  throwError,
  timer,
} from 'rxjs';
import { all, failure, last, like, marbles, per } from '../../../test-support/observe';
import { barError, BARS } from '../../../test-support/pictures';
import { barsPicture, rgbFromI420 } from '../../../test-support/virtual-camera';

const SIZE = { width: 64, height: 48 };
const bars = barsPicture(SIZE, BARS);
const still = NEVER.pipe(startWith(bars));
const isClean = (kernel) => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]);

/** A kernel whose /dev/video0 is a loopback device. `shown` gets what is written to it, in RGB. */
function machine(options, ...others) {
  const shown = [];
  const show = ([plane], format) => shown.push({ ...rgbFromI420(plane, format), code: format.code });
  return { shown, kernel: fakeKernel([v4l2loopback({ show, ...options }), ...others]) };
}

async function whileFed(written, use) {
  const shared = written.pipe(shareReplay({ refCount: true }));
  const subscription = shared.subscribe();
  try {
    await last(shared.pipe(first()));
    return await use();
  } finally {
    subscription.unsubscribe();
  }
}

it.each(['YUYV', 'MJPG'])("writes a camera's %s as YU12, with the options for pictures", async (code) => {
  const { kernel, shown } = machine({}, usbWebcam());
  const written = await all(
    camera({ code, width: 640, height: 480 }, { kernel }).pipe(
      take(1),
      toVirtualCamera(undefined, { kernel, width: 160, mirror: true }),
    ),
  );
  expect(written[0]).toEqual({ path: '/dev/video0', sequence: 0, dropped: 0 });
  expect(shown[0]).toEqual(like({ code: 'YU12', width: 160, height: 120 }));
  expect(barError(shown[0], BARS.toReversed(), 3)).toBeLessThanOrEqual(8);
  isClean(kernel);
});

it('keeps the size of the first picture, rounded down to even, and fits later ones into it', async () => {
  const { kernel, shown } = machine();
  const pictures = new Subject();
  const written = pictures.pipe(toVirtualCamera('/dev/video0', { kernel }), shareReplay());
  const ended = all(written);
  pictures.next(barsPicture({ width: 65, height: 49 }, BARS));
  await last(written.pipe(first()));
  pictures.next(barsPicture({ width: 96, height: 96 }, [[255, 255, 255]]));
  pictures.complete();
  await ended;
  const black = [0, 0, 0];
  expect(shown.at(-1)).toEqual(like(SIZE));
  expect(barError(shown.at(-1), [black, ...Array(6).fill([255, 255, 255]), black], 3)).toBeLessThanOrEqual(3);
});

it(
  'repeats the last picture while none comes, and completes with its source',
  marbles(({ expectObservable }) => {
    const { kernel } = machine();
    const written = concat(of(bars), timer(600).pipe(ignoreElements())).pipe(toVirtualCamera(undefined, { kernel }));
    expectObservable(written.pipe(map(({ sequence }) => String(sequence)))).toBe('0 249ms 1 249ms 2 99ms |');
  }),
);

it('is a camera to a reader that starts late', async () => {
  const { kernel } = machine({ exclusiveCaps: true });
  const { planes, format } = await whileFed(still.pipe(toVirtualCamera(undefined, { kernel })), () =>
    last(camera({}, { kernel }).pipe(first())),
  );
  expect(barError(rgbFromI420(planes[0], format), BARS, 3)).toBeLessThanOrEqual(3);
});

it.each([
  ['30', () => still, undefined, per(30)],
  [
    "the camera's",
    (kernel) => camera({ device: '/dev/video1', width: 320, frameRate: 15 }, { kernel }),
    undefined,
    per(15),
  ],
  ['frameRate', (kernel) => camera({ device: '/dev/video1', width: 320 }, { kernel }), 24, per(24)],
])('tells readers that its rate is %s', async (_, sourceOn, frameRate, interval) => {
  const { kernel } = machine({}, usbWebcam());
  const told = await whileFed(sourceOn(kernel).pipe(toVirtualCamera(undefined, { kernel, frameRate })), () =>
    last(withVideoNode('/dev/video0', (video) => video.getFrameInterval(), { kernel })),
  );
  expect(told).toEqual(interval);
});

it.each([true, false])('passes over a device that is being fed, with exclusiveCaps %s', async (exclusiveCaps) => {
  const { kernel } = machine({ exclusiveCaps }, v4l2loopback({ exclusiveCaps }));
  await whileFed(still.pipe(toVirtualCamera(undefined, { kernel })), async () => {
    expect(await all(of(bars).pipe(toVirtualCamera(undefined, { kernel })))).toEqual([like({ path: '/dev/video1' })]);
    expect(await failure(of(bars).pipe(toVirtualCamera('/dev/video0', { kernel })))).toEqual(
      like({ kind: 'busy', message: expect.stringContaining('Another program is writing') }),
    );
  });
});

it('refuses a device that a reader holds at another size', async () => {
  const { kernel } = machine();
  const reader = await whileFed(still.pipe(toVirtualCamera(undefined, { kernel })), () =>
    withVideoNode('/dev/video0', (video) => video.frames(), { kernel }).subscribe(),
  );
  const error = await failure(
    of(barsPicture({ width: 96, height: 48 }, BARS)).pipe(toVirtualCamera(undefined, { kernel })),
  );
  reader.unsubscribe();
  expect(error).toEqual(like({ kind: 'busy', message: expect.stringContaining('It keeps to YU12 64x48') }));
});

it('says how to get a device when there is none, and does not start its source', async () => {
  const source = jest.fn(() => still);
  const error = await failure(defer(source).pipe(toVirtualCamera(undefined, { kernel: fakeKernel([usbWebcam()]) })));
  expect(error).toEqual(like({ kind: 'not-found', message: expect.stringContaining('modprobe v4l2loopback') }));
  expect(source).not.toHaveBeenCalled();
});

it("refuses a real camera's path, and leaves its format", async () => {
  const kernel = fakeKernel([usbWebcam()]);
  expect((await failure(still.pipe(toVirtualCamera('/dev/video0', { kernel })))).kind).toBe('invalid-argument');
  expect(kernel.calls.map(({ name }) => name)).not.toContain('VIDIOC_S_FMT');
});

it("passes on its source's error, and closes the device", async () => {
  const { kernel } = machine();
  const error = new Error('of the source');
  const source = concat(
    of(bars),
    timer(20).pipe(ignoreElements()),
    throwError(() => error),
  );
  expect(await failure(source.pipe(toVirtualCamera(undefined, { kernel })))).toBe(error);
  isClean(kernel);
});

it.each([
  [{ mirror: true }, undefined, 'path must be a string'],
  ['', undefined, 'path must be a string'],
  [undefined, { frameRate: 0 }, 'frameRate must be'],
  [undefined, { width: -1 }, 'width'],
  [undefined, { mirorr: true }, 'mirorr'],
])('refuses %j with %j at once', (path, options, words) => {
  expect(() => toVirtualCamera(path, options)).toThrow(words);
});
