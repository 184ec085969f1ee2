import { negotiate, V4l2Error, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { fakeKernel, ov5640, usbWebcam } from '@rx-v4l2/testing';
import { firstValueFrom, merge, mergeMap, NEVER, take, throwError } from 'rxjs';
import { all, errorOf, failure, last, marbles, one, per } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { camera, hd } from '../support/cameras';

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
