import { applyPlan, describeFormat, negotiate, planPipeline, toFrameRate } from '@rx-v4l2/core';
import { constants } from '@rx-v4l2/ioctl';
import { fakeSubdev, fakeVideoNode, imx219, uvcWebcam } from '@rx-v4l2/testing';
import { concatMap, merge } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { errorOf, now, one, per } from '../../../../test-support/observe';
import { capture, chain, rig } from '../../../../test-support/rigs';
import { camera } from '../support/cameras';

describe('negotiate', () => {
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
});

describe('on a faulty webcam', () => {
  it('a rate that can be neither read nor set is unknown', () => {
    const { kernel, video } = rig(uvcWebcam());
    for (const name of ['VIDIOC_G_PARM', 'VIDIOC_S_PARM']) kernel.script({ name, error: 'EINVAL' });
    expect(describeFormat(one(video((node) => negotiate(node, { frameRate: 15 }))))).toBe('YUYV 640x480');
    expect(errorOf(video((node) => node.getFrameInterval())).kind).toBe('unsupported');
  });
});

it.each([false, true])(
  'a listed rate that cannot be set is not promised, unless it is the only one (dry run: %s)',
  (dryRun) => {
    const settle = (rates) =>
      camera({ formats: [{ code: 'GREY', sizes: ['4x2'], rates }], rate: null }).video((video) =>
        negotiate(video, { frameRate: { exact: 15 } }, { dryRun }),
      );
    expect(errorOf(settle([30, 15]))).toMatchObject({ constraint: 'frameRate' });
    expect(errorOf(settle(undefined))).toMatchObject({ constraint: 'frameRate' });
    expect(one(settle([15])).interval).toEqual(per(15));
  },
);

describe('a sensor that lists only its fastest rate, and takes any', () => {
  const anyRate = { type: 'continuous', min: per(120), max: per(1), step: per(1) };
  const sensor = fakeSubdev({
    name: 'cam',
    pads: [{ formats: [{ code: 'UYVY8_1X16', sizes: ['640x480'], rates: [anyRate] }] }],
  });

  it.each([30, { exact: 30 }, { max: 30 }])('runs at %j, alone and in a plan', (frameRate) => {
    const { pad, media } = rig(chain(sensor, capture()));
    const plan = media((device) =>
      planPipeline(device, { to: 'out', constraints: { frameRate } }).pipe(applyPlan(device)),
    );
    expect(one(plan).result.interval).toEqual(per(30));
    one(pad((source) => source.setFrameInterval(per(120))));
    expect(one(pad((source) => negotiate(source, { frameRate }))).interval).toEqual(per(30));
  });

  it('is not promised a faster one', () => {
    expect(errorOf(rig(sensor).pad((source) => negotiate(source, { frameRate: { min: 200 } }))).constraint).toBe(
      'frameRate',
    );
  });
});

it("queries a raw sensor's pixel rate once while it sets the rate", () => {
  const { kernel: fake, pad } = rig(imx219());
  let queries;
  const kernel = bent(fake, (name, { id }) => {
    if (name === 'VIDIOC_SUBDEV_S_FMT') queries = 0;
    if (name === 'VIDIOC_QUERY_EXT_CTRL' && id === constants.V4L2_CID_PIXEL_RATE) queries++;
  });
  const { interval } = one(pad((source) => negotiate(source, { width: 1920, frameRate: 10 }), { kernel }));
  expect([Math.round(toFrameRate(interval)), queries]).toEqual([10, 1]);
});
