import { negotiate, withSubdev } from '@rx-v4l2/core';
import { ioctls } from '@rx-v4l2/ioctl';
import { fakeKernel, ov5640, usbWebcam, uvcWebcam } from '@rx-v4l2/testing';
import { merge, mergeMap, range, switchMap, take, timer } from 'rxjs';
import { errorOf, like, marbles, now } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { camera, hd, numbered } from '../support/cameras';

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
});

describe('controls', () => {
  const ids = { a: 0x980900, b: 0x980901, c: 0x98091a, d: 0x9a0901, e: 0x9a0902, f: 0x9e0903 };

  it(
    'hold no frame up',
    marbles(({ expectObservable }) => {
      const { kernel, video } = camera({ controls: [{ id: ids.a, name: 'a' }] });
      kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', latency: 400 });
      const set = (node) => timer(1).pipe(switchMap(() => node.setControl('a', 1)));
      expectObservable(video((node) => merge(node.frames().pipe(numbered), set(node)).pipe(take(2)))).toBe(
        '10ms 0 9ms 1 380ms |',
      );
    }),
  );
});

it.each(['EIO', 'ESHUTDOWN', 'EPROTO'])('%s from a request that an unplug cut off is disconnected', (error) => {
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
