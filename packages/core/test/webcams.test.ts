// Rows 45 to 57 of docs/drivers.md, where a fake can show them.
import { describeFormat, negotiate, withVideoNode } from '@rx-v4l2/core';
import { constants as c, errno } from '@rx-v4l2/ioctl';
import { fakeVideoNode, imx219, ov5640, uvcWebcam } from '@rx-v4l2/testing';
import { first, map, merge, of, Subject, take, timer, switchMap } from 'rxjs';
import { bent } from '../../../test-support/bent-kernel';
import { all, errorOf, failure, like, marbles, now, one, per } from '../../../test-support/observe';
import { bench, rig } from '../../../test-support/rigs';

const grey = { formats: [{ code: 'GREY', sizes: ['4x2'], rates: [100] }] };
const camera = (more) => rig(fakeVideoNode({ ...grey, ...more }));
const numbered = map(({ sequence }) => String(sequence));

describe('controls', () => {
  const ids = { a: 0x980900, b: 0x980901, c: 0x98091a, d: 0x9a0901, e: 0x9a0902, f: 0x9e0903 };
  const failing = (key, fails) =>
    camera({ controls: Object.entries(ids).map(([name, id]) => ({ id, name, ...(name === key && { fails }) })) });

  it.each(['EIO', 'EPIPE', 'EACCES', 'EINVAL'])('row 45: are listed past one whose query gives %s', (error) => {
    for (const key of Object.keys(ids)) {
      const keys = now(failing(key, error).video((video) => video.controls())).map((control) => control.key);
      expect(keys).toEqual(Object.keys(ids).filter((other) => other !== key));
    }
  });

  it('row 45: are not said to be missing, or none, when the device is at fault', () => {
    const { kernel, video } = failing('b', 'EIO');
    expect(errorOf(video((node) => node.getControl('b'))).message).toContain('refuses to describe: 0x980901');
    kernel.script({ name: 'VIDIOC_QUERY_EXT_CTRL', error: 'EIO' });
    expect(errorOf(video((node) => node.controls()))).toMatchObject({ kind: 'io' });
  });

  it('are not all listed for a wrong name', () => {
    const { message } = errorOf(rig(ov5640()).subdev((sensor) => sensor.getControl('zoom')));
    expect(message).toMatch(/and 10 more\.$/);
  });

  it(
    'row 47: hold no frame up',
    marbles(({ expectObservable }) => {
      const { kernel, video } = camera({ controls: [{ id: ids.a, name: 'a' }] });
      kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', latency: 400 });
      const set = (node) => timer(1).pipe(switchMap(() => node.setControl('a', 1)));
      expectObservable(video((node) => merge(node.frames().pipe(numbered), set(node)).pipe(take(2)))).toBe(
        '10ms 0 9ms 1 380ms |',
      );
    }),
  );

  it('are put back if the subscriber leaves half-way, and those that cannot be are named', () => {
    const { kernel, video } = rig(uvcWebcam());
    const stop = kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', skip: 1, error: 'EIO' });
    const error = errorOf(video((node) => node.setControls({ brightness: 1, contrast: 2 })));
    expect(error.leftChanged).toEqual(['brightness of /dev/video0, which was 0']);
    stop();
    const leave = new Subject();
    kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', skip: 1, times: 1, effect: () => leave.next() });
    now(
      merge(
        leave,
        video((node) => node.setControls({ brightness: 5, contrast: 6 })),
      ).pipe(first()),
    );
    expect(
      now(video((node) => node.controlStates()))
        .slice(0, 2)
        .map(({ value }) => value),
    ).toEqual([1, 32]);
  });
});

it.each(['EIO', 'ESHUTDOWN', 'EPROTO'])('row 48: %s from a request that an unplug cut off is disconnected', (error) => {
  for (const name of ['VIDIOC_TRY_FMT', 'VIDIOC_S_PARM', 'VIDIOC_QUERY_EXT_CTRL', 'VIDIOC_STREAMON']) {
    const { kernel, video } = rig(uvcWebcam());
    kernel.script({ name, error, times: 1, effect: () => kernel.unplug('/dev/video0') });
    const use = (node) =>
      negotiate(node, {}).pipe(
        switchMap(() => node.controls()),
        take(1),
        switchMap(() => node.frames()),
      );
    expect([errorOf(video(use)).kind, kernel.descriptors, kernel.mappings]).toEqual(['disconnected', 0, 0]);
  }
});

describe('frames', () => {
  it(
    'row 50: time out after a silence, counted from the last one',
    marbles(({ cold, expectObservable }) => {
      const frames = camera({ clock: cold('---f---f') }).video((video) => video.frames({ timeout: 5 }).pipe(numbered));
      expectObservable(frames).toBe('---0---1----#', undefined, like({ kind: 'timeout' }));
    }),
  );

  it.each([
    ['NV12', Array(12).fill(0), false],
    ['NV12', Array(11).fill(0), true],
    ['MJPG', [0xff, 0xd8, 0xff, 0xda, 1, 0xff, 0xd9, 0, 0], false],
    ['MJPG', [0xff, 0xd8, 0xff, 0xe1, 0, 4, 0xff, 0xd9, 0xff, 0xda, 1], true],
    ['MJPG', [], true],
    ['H264', [1], false],
  ])('row 50: in %s, %j is marked: %s', (code, bytes, isMarked) => {
    const paint = ([plane], _format, _sequence, setLength) => (plane.set(bytes), setLength(bytes.length));
    const { video } = camera({ formats: [{ code, sizes: ['4x2'] }], clock: of(1), paint });
    expect(one(video((node) => node.frames())).error).toBe(isMarked);
  });

  it.each([
    [
      3,
      [
        [0, 0],
        [3, 2],
        [4, 0],
      ],
    ],
    [
      9,
      [
        [0, 0],
        [10, 9],
      ],
    ],
  ])('with newestOnly, skip %i that piled up, and the newest too if the driver ran dry', (piled, expected) => {
    const clock = new Subject();
    const seen = [];
    camera({ clock })
      .video((video) => video.frames({ newestOnly: true }))
      .subscribe(({ sequence, dropped }) => {
        seen.push([sequence, dropped]);
        for (let count = 0; sequence === 0 && count < piled; count++) clock.next();
      });
    clock.next();
    clock.next();
    expect(seen).toEqual(expected);
  });

  it.each([{ timeout: 0 }, { timeout: '5' }, { newestOnly: 1 }])('refuse %j', (options) => {
    expect(errorOf(camera().video((video) => video.frames(options))).message).toContain(Object.keys(options)[0]);
  });
});

describe('row 51', () => {
  it('a mode whose trial gives EIO is passed over, once', () => {
    const { video, calls } = rig(uvcWebcam({ adjust: ({ code }) => (code === 'YUYV' ? 'EIO' : {}) }));
    expect(describeFormat(one(video((node) => negotiate(node, { width: { exact: 320 } }))))).toBe(
      'MJPG 320x240 at 30 fps',
    );
    expect(calls('VIDIOC_TRY_FMT')).toHaveLength(2);
    expect(errorOf(video((node) => negotiate(node, { code: { exact: 'YUYV' } })))).toMatchObject({ code: 'EIO' });
  });

  it.each([
    ['VIDIOC_STREAMON', 'ENOSPC', 'USB bus has no bandwidth'],
    ['VIDIOC_DQBUF', 'EPIPE', 'The driver stopped the stream'],
  ])('%s with %s says why', (name, error, message) => {
    const { kernel, video } = camera({ clock: of(1) });
    kernel.script({ name, error });
    expect(errorOf(video((node) => node.frames())).message).toContain(message);
  });

  it('five buffers do where six do not fit', () => {
    const { kernel, video, calls } = camera({ clock: of(1) });
    kernel.script({ name: 'VIDIOC_REQBUFS', error: 'ENOMEM', times: 1 });
    expect([now(video((node) => node.frames())).length, calls('mmap').length]).toEqual([1, 5]);
  });

  it('a rate that can be neither read nor set is unknown', () => {
    const { kernel, video } = rig(uvcWebcam());
    for (const name of ['VIDIOC_G_PARM', 'VIDIOC_S_PARM']) kernel.script({ name, error: 'EINVAL' });
    expect(describeFormat(one(video((node) => negotiate(node, { frameRate: 15 }))))).toBe('YUYV 640x480');
    expect(errorOf(video((node) => node.getFrameInterval())).kind).toBe('unsupported');
  });
});

it.each([false, true])(
  'row 52: a listed rate that cannot be set is not promised, unless it is the only one (dry run: %s)',
  (dryRun) => {
    const settle = (rates) =>
      camera({ formats: [{ code: 'GREY', sizes: ['4x2'], rates }], rate: null }).video((video) =>
        negotiate(video, { frameRate: { exact: 15 } }, { dryRun }),
      );
    expect(errorOf(settle([30, 15]))).toMatchObject({ constraint: 'frameRate' });
    expect(one(settle([15])).interval).toEqual(per(15));
  },
);

it.each([
  [c.V4L2_CAP_VIDEO_OUTPUT, 'capture'],
  [c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_M2M | c.V4L2_CAP_READWRITE, 'capture'],
  [c.V4L2_CAP_VIDEO_OUTPUT | c.V4L2_CAP_VIDEO_M2M, 'memory-to-memory'],
])('row 53: a capture node that also claims %i is %s, and keeps its output queue', (more, role) => {
  const kernel = bent(
    camera().kernel,
    (name, answer) => void (name === 'VIDIOC_QUERYCAP' && (answer.device_caps |= more)),
  );
  expect(one(withVideoNode('/dev/video0', (video) => video.info(), { kernel, queue: 'output' })).role).toBe(role);
});

describe("row 57: on a vendor's kernel", () => {
  it('a sub-device opens although unknown requests give EINVAL', () => {
    const { kernel, pad } = rig(imx219());
    for (const name of ['VIDIOC_SUBDEV_QUERYCAP', 'VIDIOC_SUBDEV_S_CLIENT_CAP'])
      kernel.script({ name, error: 'EINVAL' });
    expect(one(pad((source) => negotiate(source, { width: 640 }))).width).toBe(640);
  });

  it('a routing table that cannot be read leaves stream 0', () => {
    const { kernel, media } = rig(bench());
    kernel.script({ name: 'VIDIOC_SUBDEV_G_ROUTING', error: 'ENOTTY' });
    const [router] = one(media((device) => device.inspect())).entities;
    expect([router.routes, router.pads[2].streams]).toEqual([
      undefined,
      [like({ stream: 0, format: like({ width: 640 }) })],
    ]);
  });

  it('an unplug ends idle events although it wakes no poll', () => {
    const fake = rig(uvcWebcam()).kernel;
    const kernel = bent(fake, () => undefined, { poll: () => ({ arm() {}, close() {} }) });
    let seen;
    withVideoNode('/dev/video0', (video) => video.events(), { kernel }).subscribe({ error: (error) => (seen = error) });
    fake.unplug('/dev/video0');
    expect(seen).toMatchObject({ kind: 'disconnected', errno: -errno.ENODEV });
  });
});

describe('an async scope function that returns a stream', () => {
  it('is told so', async () => {
    const error = await failure(camera().video(async (video) => video.frames().pipe(take(1))));
    expect(error.message).toContain('is async and returned an Observable');
  });

  it('is told so when that is subscribed to, if it could not be recognised before', async () => {
    const [stream] = await all(camera().video(async (video) => merge(video.frames(), video.events())));
    expect((await failure(stream)).message).toContain('is async and returned an Observable');
  });
});
