import { applyTo, bestFirst, matching, negotiate, OverconstrainedError, tryOn } from '@rx-v4l2/core';
import { fakeSubdev, fakeVideoNode, imx219, ov5640, usbWebcam } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { concatMap, merge, NEVER, of, switchMap } from 'rxjs';
import { errorOf, exactly, like, marbles, now, one, per } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const yuyv = (width, height, more) => ({ code: 'YUYV', width, height, ...more });
const asked = { a: yuyv(1280, 720), b: yuyv(320, 240), x: yuyv(999, 720, { constraints: { width: { exact: 999 } } }) };
const got = { a: like({ width: 1280 }), b: like({ width: 320 }) };
const widthOf = ({ video }) => one(video((camera) => camera.getFormat())).width;
const fourOperators = (target, constraints) =>
  target.modes().pipe(matching(constraints), bestFirst(), tryOn(target), applyTo(target));

function slowWebcam(...rules) {
  const webcam = rig(usbWebcam());
  for (const rule of [{ name: 'VIDIOC_TRY_FMT', latency: 2 }, { name: 'VIDIOC_S_FMT', latency: 3 }, ...rules])
    webcam.kernel.script(rule);
  return webcam;
}

describe('tryOn', () => {
  it(
    'tries one at a time, drops what breaks its constraints, and changes nothing',
    marbles(({ cold, expectObservable, flush }) => {
      const webcam = slowWebcam();
      const discrete = {
        ...asked,
        x: { ...asked.x, mode: { code: 'YUYV', size: { type: 'discrete', width: 999, height: 720 } } },
      };
      expectObservable(webcam.video((camera) => cold('(axb|)', discrete).pipe(tryOn(camera)))).toBe('--a---(b|)', got);
      flush();
      expect(webcam.writes()).toEqual([]);
    }),
  );

  it(
    "passes on the source's error and the driver's",
    marbles(({ cold, expectObservable }) => {
      expectObservable(slowWebcam().video((camera) => cold('a#', asked).pipe(tryOn(camera)))).toBe('--(a#)', got);
      const failing = slowWebcam({ name: 'VIDIOC_TRY_FMT', skip: 1, error: 'EIO' });
      expectObservable(failing.video((camera) => cold('(ab|)', asked).pipe(tryOn(camera)))).toBe(
        '--a-#',
        got,
        like({ code: 'EIO' }),
      );
    }),
  );

  it(
    'tries no more after an unsubscribe',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const webcam = slowWebcam();
      const source = cold('(aba)', asked);
      expectObservable(
        webcam.video((camera) => source.pipe(tryOn(camera))),
        '^--!',
      ).toBe('--a', got);
      expectSubscriptions(source.subscriptions).toBe('^--!');
      flush();
      expect(webcam.calls('VIDIOC_TRY_FMT')).toHaveLength(2);
    }),
  );

  it('fails if nothing survives, and completes if nothing came', () => {
    const { video } = rig(usbWebcam());
    expect(errorOf(video((camera) => of(asked.x).pipe(tryOn(camera))))).toMatchObject({
      constraint: 'width',
      nearest: [like({ width: 1280 })],
    });
    expect(now(video((camera) => of().pipe(tryOn(camera))))).toEqual([]);
    expect(errorOf(video((camera) => camera.modes().pipe(tryOn(camera)))).message).toContain(
      'put matching() after modes()',
    );
    expect(() => tryOn({})).toThrow('Expected a pad');
  });

  it('cannot keep a scope open by waiting for its source', () => {
    const { kernel, video } = rig(usbWebcam());
    const error = jest.fn();
    now(video((camera) => [NEVER.pipe(tryOn(camera)).subscribe({ error })]));
    expect(error.mock.calls[0][0].message).toContain('after its scope ended');
    expect(kernel.descriptors).toBe(0);
  });
});

describe('applyTo', () => {
  it(
    'applies the first that holds, and leaves its source',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('xa--------b|', asked);
      // The first is set, found wanting and put back: two slow sets.
      expectObservable(slowWebcam().video((camera) => source.pipe(applyTo(camera)))).toBe('---------(a|)', got);
      expectSubscriptions(source.subscriptions).toBe('^--------!');
    }),
  );

  it(
    'puts the format back after an unsubscribe before the result, but not after it',
    marbles(({ cold, expectObservable, flush }) => {
      const [early, late] = [slowWebcam(), slowWebcam()];
      expectObservable(
        early.video((camera) => cold('a', asked).pipe(applyTo(camera))),
        '^-!',
      ).toBe('');
      expectObservable(
        late.video((camera) => merge(NEVER, cold('a', asked).pipe(applyTo(camera)))),
        '^---!',
      ).toBe('---a', got);
      flush();
      expect([widthOf(early), widthOf(late)]).toEqual([640, 1280]);
    }),
  );

  it(
    'puts the format back before it reports an error',
    marbles(({ cold, expectObservable, flush }) => {
      const webcam = slowWebcam({ name: 'VIDIOC_S_PARM', error: 'EIO', times: 1 });
      const source = cold('a', { a: { ...asked.a, interval: per(10) } });
      expectObservable(webcam.video((camera) => source.pipe(applyTo(camera)))).toBe(
        '------#',
        undefined,
        like({ code: 'EIO', leftChanged: [] }),
      );
      expectObservable(slowWebcam().video((camera) => cold('-#').pipe(applyTo(camera)))).toBe('-#');
      expectObservable(slowWebcam().video((camera) => cold('-|').pipe(applyTo(camera)))).toBe(
        '-#',
        undefined,
        expect.any(OverconstrainedError),
      );
      flush();
      expect(widthOf(webcam)).toBe(640);
    }),
  );

  it('says what is left changed if that fails too', () => {
    const { kernel, video } = rig(usbWebcam());
    kernel.script({ name: 'VIDIOC_S_PARM', error: 'EIO', times: 1 });
    kernel.script({ name: 'VIDIOC_S_FMT', error: 'EBUSY', skip: 1 });
    const error = errorOf(video((camera) => negotiate(camera, { width: 1280 })));
    expect(error).toMatchObject({ code: 'EIO', leftChanged: ['the format of /dev/video0, which was YUYV 640x480'] });
    expect(error.message).toContain('Left changed: the format of /dev/video0');
  });

  it(
    'reports that elsewhere if the subscriber has left',
    marbles(({ expectObservable, flush }) => {
      const onTeardownError = jest.fn();
      const webcam = slowWebcam({ name: 'VIDIOC_S_FMT', error: 'EIO', skip: 1 });
      expectObservable(
        webcam.video((camera) => of(asked.a).pipe(applyTo(camera)), { onTeardownError }),
        '^!',
      ).toBe('');
      flush();
      expect(onTeardownError.mock.calls).toEqual([
        [like({ leftChanged: expect.arrayContaining([expect.stringContaining('YUYV 640x480')]) })],
      ]);
    }),
  );

  it('row 14: never retries EBUSY', () => {
    const { kernel, video, writes } = rig(usbWebcam());
    kernel.script({ name: 'VIDIOC_S_FMT', error: 'EBUSY' });
    expect(errorOf(video((camera) => negotiate(camera, { width: 1280 })))).toMatchObject({ kind: 'busy' });
    expect(writes()).toHaveLength(1);
  });

  it('restores the source pad and the crop that a sink pad resets', () => {
    const formats = [{ code: 'Y8_1X8' }];
    const { kernel, subdev } = rig(
      fakeSubdev({
        pads: [
          { scales: true, formats },
          { direction: 'sink', crops: true, formats, rate: 30 },
        ],
      }),
    );
    const crop = { left: 2, top: 4, width: 100, height: 100 };
    now(
      subdev((scaler) =>
        merge(
          scaler.pad(1).setSelection('crop', crop),
          scaler.pad(0).setFormat({ code: 'Y8_1X8', width: 50, height: 50 }),
        ),
      ),
    );
    kernel.script({ name: 'VIDIOC_SUBDEV_S_FRAME_INTERVAL', error: 'EIO', times: 1 });
    expect(errorOf(subdev((scaler) => negotiate(scaler.pad(1), { width: 800, frameRate: 5 })))).toMatchObject({
      code: 'EIO',
      leftChanged: [],
    });
    expect(now(subdev((scaler) => merge(scaler.pad(1).getSelection('crop'), scaler.pad(0).getFormat())))).toEqual([
      crop,
      like({ width: 50 }),
    ]);
  });
});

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

  it('row 24: does not take a swapped format for the one asked', () => {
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

  it('finds the rates of a size that it has picked from a range', () => {
    const sizes = [
      { type: 'stepwise', minWidth: 32, maxWidth: 2592, stepWidth: 2, minHeight: 32, maxHeight: 1944, stepHeight: 2 },
    ];
    const { video, writes } = rig(fakeVideoNode({ formats: [{ code: 'YUYV', sizes, rates: [15, 50] }] }));
    expect(errorOf(video((camera) => negotiate(camera, { frameRate: { min: 60 } }))).constraint).toBe('frameRate');
    expect(writes()).toEqual([]);
    expect(one(video((camera) => negotiate(camera, { width: 800, frameRate: 60 })))).toMatchObject({
      width: 800,
      interval: per(50),
    });
  });

  it('will not promise a rate that the driver does not tell', () => {
    const { video, writes } = rig(fakeVideoNode({ formats: [{ code: 'YUYV', sizes: ['640x480'] }] }));
    expect(errorOf(video((camera) => negotiate(camera, { frameRate: { min: 1 } }))).message).toContain(
      'does not tell its frame rate',
    );
    expect(writes()).toEqual([]);
  });

  it('lengthens the line when vertical blanking runs out', () => {
    const controls = [
      { id: 0x9e0901, name: 'Vertical Blanking', min: 20, max: 520 },
      { id: 0x9e0902, name: 'Horizontal Blanking', min: 360, max: 9360 },
      { id: 0x9f0902, name: 'Pixel Rate', type: 'integer64', min: 30e6, max: 30e6, flags: ['read-only'] },
    ];
    const { pad } = rig(fakeSubdev({ pads: [{ formats: [{ code: 'Y8_1X8', sizes: ['640x480'] }] }], controls }));
    const settle = (exact) =>
      now(
        pad((source, sensor) =>
          negotiate(source, { frameRate: { exact } }).pipe(
            concatMap(() => merge(...controls.slice(0, 2).map(({ id }) => sensor.getControl(id)))),
          ),
        ),
      );
    expect([settle(50), settle(10), settle(60)]).toEqual([
      [120, 360],
      [520, 2360],
      [20, 360],
    ]);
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
        // negotiate alone asks whether the node is a digital video receiver.
        expect(fewer).toBeLessThanOrEqual(more + 1);
        successes += Number(more > 0);
      }),
      { seed: 6, numRuns: 600 },
    );
    expect(successes).toBeGreaterThan(150);
  });
});
