import { negotiate } from '@rx-v4l2/core';
import { fakeSubdev, fakeVideoNode, ov5640, usbWebcam } from '@rx-v4l2/testing';
import { concatMap, map, take, toArray } from 'rxjs';
import { errorOf, like, marbles, now, one, per, span } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const node = (formats, more) => rig(fakeVideoNode({ formats, ...more }));
const vga = { type: 'discrete', width: 640, height: 480 };

describe('an enumeration', () => {
  it('is lazy: take(1) costs one ioctl, and one mode three', () => {
    const { kernel, pad } = rig(ov5640());
    const listed = () => kernel.calls.splice(0).filter(({ name }) => name.includes('ENUM')).length;
    now(pad((source) => source.frameSizes('JPEG_1X8').pipe(take(1))));
    expect(listed()).toBe(1);
    now(pad((source) => source.modes()).pipe(take(1)));
    expect(listed()).toBe(3);
  });

  it(
    'emits until EINVAL, fails at any other errno, and stops at an unsubscribe',
    marbles(({ expectObservable, flush }) => {
      const sizes = (rule) => {
        const { kernel, video, calls } = node([{ code: 'YUYV', sizes: ['1x1', '2x2', '3x3'] }]);
        kernel.script({ name: 'VIDIOC_ENUM_FRAMESIZES', latency: 2 });
        if (rule) kernel.script({ name: 'VIDIOC_ENUM_FRAMESIZES', ...rule });
        return {
          calls,
          sizes: video((camera) => camera.frameSizes('YUYV').pipe(map(({ width }) => String(width))), {
            offload: 'all',
          }),
        };
      };
      expectObservable(sizes().sizes).toBe('--1-2-3-|');
      expectObservable(sizes({ skip: 2, error: 'EIO' }).sizes).toBe(
        '--1-2-#',
        undefined,
        like({ kind: 'io', code: 'EIO' }),
      );
      expectObservable(sizes({ skip: 1, error: 'ENOTTY' }).sizes).toBe(
        '--1-#',
        undefined,
        like({ kind: 'driver-fault' }),
      );
      const early = sizes();
      expectObservable(early.sizes, '^--!').toBe('--1');
      flush();
      expect(early.calls('VIDIOC_ENUM_FRAMESIZES')).toHaveLength(2);
    }),
  );

  it('completes if the list is really empty', () => {
    const { video } = node([
      { code: 'YUYV', sizes: [] },
      { code: 'NV12', sizes: ['640x480'], rates: [] },
    ]);
    expect(now(video((camera) => camera.frameSizes('YUYV')))).toEqual([]);
    expect(now(video((camera) => camera.frameIntervals({ code: 'NV12', width: 640, height: 480 })))).toEqual([]);
    expect(now(node([]).video((camera) => camera.codes()))).toEqual([]);
  });

  it("sees earlier trials with which: 'try'", () => {
    const { subdev } = rig(
      fakeSubdev({
        pads: [
          { direction: 'sink', formats: [{ code: 'Y8_1X8' }, { code: 'Y10_1X10' }] },
          { formats: ({ sink }) => [{ code: sink.code }] },
        ],
      }),
    );
    const codes = (which) =>
      now(
        subdev((isp) =>
          isp
            .pad(0)
            .tryFormat({ code: 'Y10_1X10', width: 8, height: 8 })
            .pipe(concatMap(() => isp.pad(1).codes({ which }))),
        ),
      );
    expect([codes('try'), codes('active')]).toEqual([[like({ code: 'Y10_1X10' })], [like({ code: 'Y8_1X8' })]]);
  });

  it('gives values that survive JSON', () => {
    const values = one(rig(usbWebcam()).video((camera) => camera.modes().pipe(toArray())));
    expect(JSON.parse(JSON.stringify(values))).toEqual(values);
    expect(values[0]).toStrictEqual({ code: 'MJPG', size: vga, interval: { type: 'discrete', ...per(30) } });
  });

  it('is cut by an unplug with an error, not an end', () => {
    const { kernel, video } = rig(usbWebcam());
    kernel.script({
      name: 'VIDIOC_ENUM_FRAMEINTERVALS',
      skip: 4,
      times: 1,
      effect: () => kernel.unplug('/dev/video0'),
    });
    expect(errorOf(video((camera) => camera.modes()))).toMatchObject({ kind: 'disconnected', code: 'ENODEV' });
  });

  it('never expands a range, nor asks past it', () => {
    const { video, calls } = node([{ code: 'YUYV', sizes: [span(16, 16384, 2), '1x1'] }]);
    expect(now(video((camera) => camera.modes()))).toEqual([{ code: 'YUYV', size: span(16, 16384, 2) }]);
    expect(calls('VIDIOC_ENUM_FRAMESIZES')).toHaveLength(1);
  });

  it('stops a list that never ends, but not one that is long or repeats', () => {
    const endless = node([{ code: 'YUYV', sizes: ['640x480'] }], { quirks: ['endless-lists'] });
    expect(errorOf(endless.video((camera) => camera.modes()))).toMatchObject({
      kind: 'driver-fault',
      message: expect.stringContaining('4096'),
    });
    expect(endless.calls('VIDIOC_ENUM_FRAMESIZES')).toHaveLength(4097);
    expect(
      now(node([{ code: 'YUYV', sizes: Array(4096).fill('640x480') }]).video((camera) => camera.frameSizes('YUYV'))),
    ).toHaveLength(4096);
  });

  it.each([[undefined], [[span(0, 0, 0)]]])('keeps a code whose sizes are %j, and negotiates it by trial', (sizes) => {
    const { video } = node([{ code: 'NV12', sizes }], { align: 16 });
    expect(now(video((camera) => camera.modes()))).toStrictEqual([{ code: 'NV12' }]);
    expect(one(video((camera) => negotiate(camera, { width: 1000, height: 500 })))).toMatchObject({
      code: 'NV12',
      width: 992,
      height: 496,
    });
  });

  it.each([
    [[30], ['untyped-intervals']],
    [[{ type: 'discrete', numerator: 0, denominator: 0 }], []],
  ])('keeps a mode whose interval is nonsense, and invents no rate', (rates, quirks) => {
    const { video } = node([{ code: 'YUYV', sizes: ['640x480'], rates }], { quirks, rate: null });
    expect(now(video((camera) => camera.modes()))).toStrictEqual([{ code: 'YUYV', size: vga }]);
    expect(one(video((camera) => negotiate(camera, { frameRate: 30 })))).not.toHaveProperty('interval');
  });

  it('keeps odd codes and names, and can send each code back', () => {
    const cut = Uint8Array.from([...Array(31).fill(0x61), 0xc3]);
    const { video } = node([
      { code: 'Y16 ', description: cut, sizes: ['1x1'] },
      { code: 0, sizes: ['2x2'] },
      { code: 0x5a5a5a5a, sizes: ['3x3'] },
    ]);
    const codes = now(video((camera) => camera.codes()));
    expect(codes).toMatchObject([
      { code: 'Y16 ', description: 'a'.repeat(31) },
      { code: '0x0000' },
      { code: '0x5a5a5a5a' },
    ]);
    for (const [index, { code }] of codes.entries()) {
      expect(one(video((camera) => negotiate(camera, { code: { exact: code } })))).toMatchObject({
        code,
        width: index + 1,
      });
    }
  });

  it('drops repeats of codes, sizes and equal fractions from modes', () => {
    const rates = [per(30), per(15), per(7680, 256)].map((interval) => ({ type: 'discrete', ...interval }));
    const format = { code: 'YUYV', sizes: ['640x480', '640x480'], rates };
    expect(
      now(node([format, format]).video((camera) => camera.modes())).map(({ interval }) => interval.denominator),
    ).toEqual([30, 15]);
  });
});
