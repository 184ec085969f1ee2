// Rows 58 to 63 of docs/drivers.md. The lab runs them on the real drivers.
import { applyPlan, negotiate, planPipeline, toFrameRate, toShellScript } from '@rx-v4l2/core';
import { fakeSubdev, imx219, ov5640 } from '@rx-v4l2/testing';
import { bent } from '../../../test-support/bent-kernel';
import { errorOf, one, per } from '../../../test-support/observe';
import { capture, chain, rig } from '../../../test-support/rigs';

it('row 58: an empty TRY crop is filled before the first trial', () => {
  const crop = { left: 0, top: 0, width: 64, height: 48 };
  const format = { code: 'Y8_1X8', width: 64, height: 48 };
  const { kernel: fake, pad } = rig(fakeSubdev({ pads: [{ format, crops: true, selections: { crop } }] }));
  const seen = [];
  const kernel = bent(fake, (name, { which, r }) => {
    if (which === 0 && name === 'VIDIOC_SUBDEV_G_SELECTION') r.width = r.height = 0;
    if (which === 0 && /_S_(FMT|SELECTION)/.test(name)) seen.push(r?.width ?? name);
  });
  one(pad((source) => source.tryFormat(format), { kernel }));
  expect(seen).toEqual([64, 'VIDIOC_SUBDEV_S_FMT']);
});

it("row 61: a trial does not undo another program's change of exposure", () => {
  const { kernel, pad, subdev } = rig(imx219());
  const other = bent(kernel, () => undefined);
  const effect = () => one(subdev((sensor) => sensor.setControl('exposure', 77), { kernel: other }));
  kernel.script({ name: 'VIDIOC_SUBDEV_S_FMT', which: 'try', times: 1, effect });
  one(pad((source) => negotiate(source, { width: 640 }, { dryRun: true })));
  expect(one(subdev((sensor) => sensor.getControl('exposure')))).toBe(77);
});

describe('row 62: a sensor that lists only its fastest rate, and takes any', () => {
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

it('row 63: a rate that was reached by blanking is written as blanking', () => {
  const settings = one(rig(imx219()).pad((source) => negotiate(source, { width: 1920, frameRate: 10 })));
  const script = toShellScript({ device: '/dev/v4l-subdev0', pad: 0, settings });
  expect(toFrameRate(settings.interval)).toBeCloseTo(10, 2);
  expect([script.includes('--set-subdev-fps'), script.includes('vertical_blanking=')]).toEqual([false, true]);
});

it('row 60: a refusal promises no rate for Bayer data that has only been listed', () => {
  const constraints = { code: { exact: 'RGGB' }, width: { min: 2000 }, frameRate: { min: 45 } };
  const board = rig(chain(ov5640(), capture('out', { formats: [{ code: 'RGGB' }] })));
  const { nearest, message } = errorOf(board.media((media) => planPipeline(media, { to: 'out', constraints })));
  expect(nearest).toEqual([{ code: 'RGGB', width: 2592, height: 1944 }]);
  expect(message).toContain('RGGB 2592x1944 at 15 fps');
});
