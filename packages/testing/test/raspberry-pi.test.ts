import { cameras, withMedia } from '@rx-v4l2/core';
import { fakeKernel, raspberryPi } from '@rx-v4l2/testing';
import { countsOf } from '../../../lab/chart-light.js';
import { now, one } from '../../../test-support/observe';
import { framesOf, pictureOf, scoreOf } from '../../../test-support/raw-sensors';

const small = { width: 640, height: 480 };

describe.each([4, 5])('a Raspberry Pi %i', (model) => {
  describe.each(['upstream', 'vendor'])('on the %s drivers', (drivers) => {
    it.each([
      [2, 'imx219 10-0010', false],
      [3, 'imx708', true],
    ])('has one camera with module %i, which gives an upright chart', (cameraModule, name, afterLibcamera) => {
      const kernel = fakeKernel([raspberryPi({ model, drivers, cameraModule, afterLibcamera })], { streams: false });
      expect(now(cameras({ kernel })).map((camera) => camera.name)).toEqual([name]);
      const frame = framesOf(kernel, 4, small).at(-1);
      expect(frame.sensor.rotation).toBe(afterLibcamera ? 0 : 180);
      expect('focus' in frame.sensor).toBe(cameraModule === 3);
      expect(scoreOf(frame).error).toBeLessThanOrEqual(8);
    });
  });
});

it("gives the counts that the lab's sensor gives", () => {
  const request = { ...small, code: 'RG10', controls: { exposure: 700, analogue_gain: 128 } };
  const [{ planes }] = framesOf(raspberryPi({ model: 4, lux: 800, kelvin: 2900 }), 1, request);
  const samples = new Uint16Array(planes[0].buffer);
  for (const [index, counts] of countsOf(800, 2900).entries()) {
    const [patch, colour] = [23 - Math.floor(index / 3), index % 3];
    const at = (120 * Math.floor(patch / 6) + 60) * 640 + 106 * (patch % 6) + 54 + [0, 1, 641][colour];
    expect(Math.abs(samples[at] - (64 + (counts * 1400) / 1e6))).toBeLessThanOrEqual(9);
  }
});

it.each(['RGGB', 'pRAA', 'RG16'])('stores its samples as %s', (code) => {
  const frame = framesOf(raspberryPi(), 6, { ...small, code: { exact: code }, automatic: true }).at(-1);
  expect(scoreOf(frame).error).toBeLessThanOrEqual(8);
});

it('draws a scene by the time, and serves several kernels', () => {
  const pi = raspberryPi({ scene: (time, { data }) => data.fill(200, 0, time < 100 ? 0 : data.length / 2) });
  for (let run = 0; run < 2; run++) {
    const pictures = framesOf(pi, 4, small).map(pictureOf);
    expect(pictures.map(({ data }) => [data[1] > 100, data.at(-3) > 100])).toEqual([
      ...Array(3).fill([false, false]),
      [true, false],
    ]);
  }
});

it("starts with libcamera's links on, if asked to", () => {
  const enabled = (afterLibcamera) =>
    one(
      withMedia('/dev/media0', (media) => media.topology(), { kernel: fakeKernel([raspberryPi({ afterLibcamera })]) }),
    )
      .links.filter((link) => link.enabled)
      .map(({ sink }) => sink.entity);
  expect(enabled(false)).toEqual(['csi2']);
  expect(enabled(true)).toEqual(expect.arrayContaining(['pisp-fe', 'rp1-cfe-fe-image0', 'rp1-cfe-fe-stats']));
});

it.each([
  [{ model: 3 }, 'options.model must be one of 4, 5; not 3'],
  [{ lux: -1 }, 'options.lux must be a number of 0 or more'],
  [{ kelvin: 10_000 }, 'from 2900 to 5800'],
  [{ scene: 'chart' }, 'options.scene must be a function'],
  [{ light: 3 }, 'Unknown key "light"'],
])('refuses %j', (options, message) => {
  expect(() => raspberryPi(options)).toThrow(message);
});
