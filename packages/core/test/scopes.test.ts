import { negotiate, V4l2Error, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { ioctls } from '@rx-v4l2/ioctl';
import { fakeKernel, fakeVideoNode, ov5640, usbWebcam } from '@rx-v4l2/testing';
import { firstValueFrom, merge, NEVER, range, mergeMap, take, throwError } from 'rxjs';
import { errorOf, failure, last, like, marbles, now, one, per } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const hd = { code: 'UYVY8_1X16', width: 1280, height: 720 };

describe('a scope', () => {
  it(
    'is cold, and passes on values and subscriptions',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const { kernel, subdev } = rig(ov5640());
      kernel.script({ name: 'open', latency: 2 });
      kernel.script({ name: 'close', latency: 1 });
      const inner = cold('-a-b|');
      const scope = subdev(() => inner);
      expect(kernel.calls).toEqual([]);
      expectObservable(scope).toBe('---a-b-|');
      expectSubscriptions(inner.subscriptions).toBe('--^---!');
      flush();
      expect(kernel.descriptors).toBe(0);
    }),
  );

  it(
    'closes what an open gives after the unsubscribe',
    marbles(({ expectObservable, flush }) => {
      const { kernel, subdev } = rig(ov5640());
      kernel.script({ name: 'open', latency: 5 });
      const use = jest.fn();
      expectObservable(subdev(use), '^-!').toBe('');
      flush();
      expect(kernel.calls.map(({ name }) => name)).toEqual(['open', 'close']);
      expect(use).not.toHaveBeenCalled();
    }),
  );

  it(
    'closes only after a call in flight',
    marbles(({ cold, expectObservable }) => {
      const { kernel, pad } = rig(ov5640());
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', latency: 5 });
      expectObservable(
        pad((source) => source.setFormat(hd)),
        '^-!',
      ).toBe('');
      expectObservable(cold('----a-a').pipe(mergeMap(() => [kernel.descriptors]))).toBe('----a-b', { a: 1, b: 0 });
    }),
  );

  it('leaves no descriptor open after 10,000 ends of each kind', () => {
    const { kernel, subdev } = rig(ov5640(), { log: false });
    const ends = [() => [1], () => throwError(() => new Error('mine')), () => NEVER, () => JSON.parse('{')];
    for (let i = 0; i < 10_000; i++)
      subdev(ends[i % 4])
        .subscribe({ error: () => undefined })
        .unsubscribe();
    expect(kernel.descriptors).toBe(0);
  });

  it('takes an async function, and refuses a handle that outlives it', async () => {
    const { pad } = rig(ov5640());
    expect(await last(pad(async (source) => (await firstValueFrom(source.getFormat())).width))).toBe(640);
    const escaped = one(pad((source) => [source]));
    for (const late of [escaped.modes(), escaped.setFormat(hd), negotiate(escaped, {})]) {
      expect(errorOf(late).message).toContain('/dev/v4l-subdev0 was used after its scope ended');
    }
  });

  it.each([
    [() => withSubdev(3, () => []), /path must be a string/],
    [() => withSubdev('/dev/a\0', () => []), /path must be a string/],
    [() => withSubdev('/dev/v4l-subdev0'), /must be a function/],
    [() => withVideoNode('/dev/video0', () => [], { kernal: 1 }), /Unknown key "kernal"/],
    [() => rig(ov5640()).subdev(() => [], { offload: true }), /offload must be 'slow' or 'all'/],
    [() => rig(ov5640()).subdev(() => undefined), /must return an Observable/],
    [
      () => rig(ov5640()).subdev((sensor) => sensor.pad(-1).codes()),
      /index must be a whole number from 0 to 4294967295, not -1/,
    ],
    [() => rig(ov5640()).subdev((sensor) => sensor.pad(0, { stream: 0.5 }).codes()), /stream must be a whole number/],
    [() => rig(ov5640()).pad((source) => source.codes({ which: 'TRY' })), /which must be 'active' or 'try'/],
    [() => rig(ov5640()).pad((source) => source.setFormat({ ...hd, width: 2 ** 32 })), /width must be a whole number/],
    [
      () => rig(ov5640()).pad((source) => source.setFormat({ ...hd, code: 'YUYV' })),
      /is a pixel format, but a pad takes/,
    ],
    [() => rig(ov5640()).pad((source) => source.setFrameInterval(per(0))), /denominator must be a whole number from 1/],
    [
      () => rig(usbWebcam()).video((video) => video.frameSizes('UYVY8_1X16')),
      /is a media-bus code, but a video node takes/,
    ],
    [
      () => rig(usbWebcam()).video((video) => video.setFormat({ ...hd, code: 'YUYV' }, { which: 'try' })),
      /Use tryFormat/,
    ],
  ])('names the cause of bad argument %#', (make, message) => {
    expect(errorOf(make()).message).toMatch(message);
  });

  it('says how to get permission', () => {
    const { kernel, video } = rig(usbWebcam());
    kernel.permit('/dev/video0', false);
    const error = errorOf(video(() => []));
    expect(error).toBeInstanceOf(V4l2Error);
    expect(error).toMatchObject({
      kind: 'permission',
      code: 'EACCES',
      errno: -13,
      syscall: 'open',
      path: '/dev/video0',
    });
    expect(error.message).toContain('usermod -aG video');
  });

  it('says that another host needs a fake', async () => {
    const { platform } = process;
    Object.defineProperty(process, 'platform', { value: 'darwin' });
    const error = await failure(withVideoNode('/dev/video0', () => [])).finally(() =>
      Object.defineProperty(process, 'platform', { value: platform }),
    );
    expect(error).toMatchObject({
      kind: 'unsupported',
      message: expect.stringMatching(/needs Linux.*this is darwin.*pass a fake/),
    });
  });

  it('keeps a hostile path as text', () => {
    expect(errorOf(withVideoNode('/dev/\x1b[2J\n', () => [], { kernel: fakeKernel() })).message).toContain(
      '/dev/\\u{1b}[2J\\u{a}: open',
    );
  });

  it('opens a sub-device of a kernel that has no QUERYCAP for it', () => {
    const { kernel, pad } = rig(ov5640(), { version: '6.1' });
    kernel.script({ name: 'VIDIOC_SUBDEV_QUERYCAP', error: 'ENOTTY' });
    expect(one(pad((source) => source.getFormat())).width).toBe(640);
  });

  it('row 22: goes by device_caps', () => {
    const { kernel } = rig(usbWebcam());
    expect(errorOf(withVideoNode('/dev/video1', () => [], { kernel })).message).toContain('This is a metadata node');
  });

  it.each([
    ['capture', true],
    ['output', true],
    ['output', false],
  ])('row 23: picks the buffer type of a %s node, multi-planar: %p', (role, multiPlanar) => {
    const { video } = rig(fakeVideoNode({ role, multiPlanar, formats: [{ code: 'YUYV', sizes: ['64x48'] }] }));
    expect(one(video((node) => negotiate(node, {})))).toMatchObject({
      code: 'YUYV',
      planes: [{ bytesPerLine: 128, sizeImage: 6144 }],
    });
  });
});

describe('calls', () => {
  it('that are quick are synchronous, and slow ones are not', () => {
    const { kernel, video } = rig(usbWebcam());
    now(video((node) => merge(negotiate(node, { frameRate: 15 }), node.setControl('contrast', 1))));
    const offloaded = new Set(kernel.calls.filter((call) => call.offloaded).map(({ name }) => name));
    expect([...offloaded]).toEqual([
      'open',
      'VIDIOC_TRY_FMT',
      'VIDIOC_S_FMT',
      'VIDIOC_REQBUFS',
      'VIDIOC_S_PARM',
      'VIDIOC_QUERY_EXT_CTRL',
      'VIDIOC_S_EXT_CTRLS',
      'close',
    ]);
  });

  it(
    "all leave the event loop with offload: 'all'",
    marbles(({ expectObservable }) => {
      const { kernel, pad } = rig(ov5640());
      kernel.script({ name: 'VIDIOC_SUBDEV_ENUM_MBUS_CODE', latency: 2 });
      const codes = pad((source) => source.codes().pipe(take(2)), { offload: 'all' });
      expectObservable(codes).toBe('--a-(b|)', { a: like({ code: 'JPEG_1X8' }), b: like({ code: 'UYVY8_1X16' }) });
    }),
  );

  it(
    'keep their order behind a slow set, which stalls nothing else',
    marbles(({ cold, expectObservable }) => {
      const { kernel, pad } = rig(ov5640());
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', latency: 500 });
      const width = like({ width: 1280 });
      expectObservable(pad((source) => merge(source.setFormat(hd), source.getFormat(), cold('-t|')))).toBe(
        '-t 498ms (ab|)',
        { t: 't', a: width, b: width },
      );
    }),
  );

  it(
    "leave the event loop while another handle's call may hold the driver's lock",
    marbles(({ flush }) => {
      const { kernel, pad, calls } = rig(ov5640());
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', latency: 500 });
      merge(
        pad((source) => source.setFormat(hd)),
        pad((source) => source.getFormat()),
      ).subscribe();
      flush();
      expect(calls('VIDIOC_SUBDEV_G_FMT')).toEqual([like({ offloaded: true })]);
    }),
  );

  it(
    'can be queued by the thousand',
    marbles(({ flush }) => {
      const { kernel, pad } = rig(ov5640(), { log: false });
      kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', latency: 1, times: 1 });
      let count = 0;
      pad((source) => range(3000).pipe(mergeMap((i) => (i % 2 ? source.getFormat() : source.setFormat(hd))))).subscribe(
        () => count++,
      );
      flush();
      expect(count).toBe(3000);
    }),
  );

  it('are retried after EINTR, on the event loop and off it', () => {
    const { kernel, pad, calls } = rig(ov5640());
    for (const name of ['VIDIOC_SUBDEV_G_FMT', 'VIDIOC_SUBDEV_S_FMT'])
      kernel.script({ name, error: 'EINTR', times: 2 });
    expect(now(pad((source) => merge(source.setFormat(hd), source.getFormat())))).toEqual([like(hd), like(hd)]);
    expect([calls('VIDIOC_SUBDEV_G_FMT').length, calls('VIDIOC_SUBDEV_S_FMT').length]).toEqual([3, 3]);
  });

  it('always send reserved fields as zero, whatever a driver left there', () => {
    const kernel = fakeKernel([ov5640()]);
    const { ioctl } = Object.getPrototypeOf(kernel);
    const sent = [];
    kernel.ioctl = (fd, request, bytes) => {
      const { struct } = Object.values(ioctls).find((known) => known.request('x64') === request);
      const { reserved = [] } = struct.view('x64', bytes);
      sent.push(...reserved);
      const result = ioctl.call(kernel, fd, request, bytes);
      if (reserved.length) bytes.fill(0xff, bytes.length - 4);
      return result;
    };
    now(withSubdev('/dev/v4l-subdev0', (sensor) => sensor.pad(0).modes(), { kernel }));
    expect(sent.length).toBeGreaterThan(1000);
    expect(new Set(sent)).toEqual(new Set([0]));
  });

  it('row 1: never carry a TRY interval to a kernel that would apply it', () => {
    const { pad, calls } = rig(ov5640(), { version: '6.1' });
    expect(errorOf(pad((source) => source.setFrameInterval(per(15), { which: 'try' })))).toMatchObject({
      kind: 'unsupported',
    });
    expect(calls('VIDIOC_SUBDEV_S_FRAME_INTERVAL')).toEqual([]);
  });
});
