import { applyTo, bestFirst, describeFormat, matching, negotiate, tryOn } from '@rx-v4l2/core';
import { fakeVideoNode, imx219, ov5640, usbWebcam, uvcWebcam } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { switchMap } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { errorOf, exactly, marbles, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';
import { got, slowWebcam, widthOf } from '../support/slow-webcam';

const fourOperators = (target, constraints) =>
  target.modes().pipe(matching(constraints), bestFirst(), tryOn(target), applyTo(target));

describe('negotiate', () => {
  it.each([fourOperators, negotiate])('makes one trial before it applies: %p', (settle) =>
    marbles(({ expectObservable, flush }) => {
      const webcam = slowWebcam();
      expectObservable(webcam.video((camera) => settle(camera, { width: 1280 }))).toBe('-----(a|)', got);
      flush();
      expect(webcam.calls('VIDIOC_TRY_FMT')).toHaveLength(1);
    })(),
  );

  it(
    'lets a new scope wait for the rollback of an old one',
    marbles(({ cold, expectObservable, flush }) => {
      const webcam = slowWebcam();
      const wishes = cold('a--b|', { a: { width: 1280 }, b: { width: 320 } });
      expectObservable(wishes.pipe(switchMap((wish) => webcam.video((camera) => negotiate(camera, wish))))).toBe(
        '13ms (b|)',
        got,
      );
      flush();
      expect(widthOf(webcam)).toBe(320);
    }),
  );

  it('does not take a swapped format for the one asked', () => {
    const formats = [
      { code: 'MJPG', sizes: ['1920x1080', '1280x720'] },
      { code: 'NV12', sizes: ['3840x2160'] },
    ];
    const adjust = ({ width }) => (width === 1920 ? { code: 'NV12', width: 3840, height: 2160 } : {});
    const { video } = rig(fakeVideoNode({ formats, adjust, format: { code: 'MJPG', width: 1280, height: 720 } }));
    expect(
      errorOf(video((grabber) => negotiate(grabber, { code: { exact: 'MJPG' }, ...exactly(1920, 1080) }))),
    ).toMatchObject({ constraint: 'code' });
    expect(one(video((grabber) => negotiate(grabber, { code: 'MJPG', width: 1920 })))).toMatchObject({
      code: 'MJPG',
      width: 1280,
    });
  });

  it('moves on from a format that passes its trial and not its set', () => {
    const adjust = ({ width }, { which }) => (which === 'active' && width === 1920 ? { width: 320, height: 240 } : {});
    expect(
      one(rig(usbWebcam({ adjust })).video((camera) => negotiate(camera, { width: { min: 1000, ideal: 1920 } }))).width,
    ).toBe(1280);
  });

  it('works on a node that has no TRY_FMT', () => {
    const { kernel, video } = rig(usbWebcam());
    kernel.script({ name: 'VIDIOC_TRY_FMT', error: 'ENOTTY' });
    expect(one(video((camera) => negotiate(camera, { width: 1280 }))).width).toBe(1280);
  });

  it('refuses codes of the wrong family, even as ideals', () => {
    expect(errorOf(rig(imx219()).pad((source) => negotiate(source, { code: 'RG10' }))).message).toContain(
      "'RG10' is a pixel format",
    );
    expect(errorOf(rig(ov5640()).pad((source) => negotiate(source))).message).toContain(
      'constraints must be an object',
    );
  });

  it('gives what the four operators give, with no more calls', () => {
    const number = (...values) => {
      const value = fc.constantFrom(...values);
      return fc.oneof(
        value,
        fc.record({ min: value, ideal: value }, { requiredKeys: [] }),
        fc.record({ max: value }),
        fc.record({ exact: value }),
      );
    };
    const codes = fc.shuffledSubarray(['YUYV', 'MJPG', 'NV12', 'GREY'], { minLength: 1 });
    const constraints = fc.record(
      {
        code: fc.oneof(codes, fc.record({ exact: codes })),
        width: number(320, 640, 700, 1280),
        height: number(240, 500, 720),
        aspectRatio: number(4 / 3, 16 / 9),
        frameRate: number(5, 24, 30, 60),
      },
      { requiredKeys: [] },
    );
    const range = {
      type: 'stepwise',
      minWidth: 16,
      maxWidth: 1000,
      stepWidth: 16,
      minHeight: 16,
      maxHeight: 800,
      stepHeight: 8,
    };
    const size = fc.tuple(
      fc.constantFrom([320, 240], [640, 480], [640, 360], [1280, 720]),
      fc.option(fc.shuffledSubarray([5, 15, 30, 60]), { nil: undefined }),
    );
    const sizes = fc.oneof(
      {
        weight: 5,
        arbitrary: fc.array(
          size.map(([[width, height], rates]) => ({ type: 'discrete', width, height, rates })),
          { maxLength: 4 },
        ),
      },
      { weight: 1, arbitrary: fc.constantFrom([range], undefined) },
    );
    const device = codes.chain((list) =>
      fc.tuple(...list.map((code) => fc.record({ code: fc.constant(code), sizes }))),
    );
    const outcome = (formats, settle, wish) => {
      const { kernel, video } = rig(fakeVideoNode({ formats, align: 2 }));
      try {
        return [one(video((camera) => settle(camera, wish))), kernel.calls.length];
      } catch (error) {
        return [{ constraint: error.constraint ?? error, nearest: error.nearest }, 0];
      }
    };
    let successes = 0;
    fc.assert(
      fc.property(device, constraints, (formats, wish) => {
        const [[lazy, fewer], [eager, more]] = [
          outcome(formats, negotiate, wish),
          outcome(formats, fourOperators, wish),
        ];
        expect(lazy).toEqual(eager);
        // negotiate alone asks whether the node is a digital video receiver, and whether it is an analogue one.
        expect(fewer).toBeLessThanOrEqual(more + 2);
        successes += Number(more > 0);
      }),
      { seed: 6, numRuns: 600 },
    );
    expect(successes).toBeGreaterThan(150);
  });
});

describe('on a faulty webcam', () => {
  it('a mode whose trial gives EIO is passed over, once', () => {
    const { video, calls } = rig(uvcWebcam({ adjust: ({ code }) => (code === 'YUYV' ? 'EIO' : {}) }));
    expect(describeFormat(one(video((node) => negotiate(node, { width: { exact: 320 } }))))).toBe(
      'MJPG 320x240 at 30 fps',
    );
    expect(calls('VIDIOC_TRY_FMT')).toHaveLength(2);
    expect(errorOf(video((node) => negotiate(node, { code: { exact: 'YUYV' } })))).toMatchObject({ code: 'EIO' });
  });
});

it("a trial does not undo another program's change of exposure", () => {
  const { kernel, pad, subdev } = rig(imx219());
  const other = bent(kernel, () => undefined);
  const effect = () => one(subdev((sensor) => sensor.setControl('exposure', 77), { kernel: other }));
  kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', which: 'try', times: 1, effect });
  one(pad((source) => negotiate(source, { width: 640 }, { dryRun: true })));
  expect(one(subdev((sensor) => sensor.getControl('exposure')))).toBe(77);
});
