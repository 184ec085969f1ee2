import { camera, withCamera } from '@rx-v4l2/core';
import { fakeKernel, raspberryPi, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { first, map, take } from 'rxjs';
import { errorOf, one } from '../../../../test-support/observe';
import { framesOf, inVirtualTime, litBoard } from '../../../../test-support/raw-sensors';

const controlOf = (kernel, name) => one(withCamera(undefined, (opened) => opened.getControl(name), { kernel }));
const namesOf = (kernel) => kernel.calls.map(({ name }) => name);

describe('automatic', () => {
  it.each([
    [{}, true],
    [{ code: ['YUYV', 'RG10'] }, true],
    [{ code: 'RG10', automatic: true }, true],
    [{ automatic: false }, false],
    [{ code: 'RG10' }, false],
    [{ code: { exact: ['pRAA', 'RG10'] } }, false],
  ])('with %j is %s', (request, isOn) => {
    const kernel = fakeKernel([litBoard()]);
    const frame = framesOf(kernel, 6, request).at(-1);
    expect(['sensor' in frame, namesOf(kernel).includes('VIDIOC_S_EXT_CTRLS')]).toEqual([isOn, isOn]);
  });

  it('leaves webcams and test patterns as they are', () => {
    expect(framesOf(uvcWebcam(), 1, { automatic: true })[0]).not.toHaveProperty('sensor');
    expect(framesOf(vimc(), 1, { code: 'BA81', automatic: true })[0]).not.toHaveProperty('sensor');
  });

  it('gives plain data', () => {
    const { sensor } = framesOf(litBoard({ sharpAt: 300 }), 3).at(-1);
    expect(JSON.parse(JSON.stringify(sensor))).toStrictEqual(sensor);
  });

  it('works on lent frames, which still go back', () => {
    const frames = inVirtualTime(camera({}, { kernel: fakeKernel([litBoard()]), lend: true }).pipe(take(12)));
    expect(frames.at(-1).sensor.settled).toBe(true);
    expect(() => frames[0].planes[0]).toThrow('was lent');
  });
});

describe('controls', () => {
  it('are set after the format, which would reset them', () => {
    const kernel = fakeKernel([raspberryPi()]);
    framesOf(kernel, 1, { width: 640, height: 480, controls: { vertical_blanking: 5000, exposure: 5000 } });
    expect(controlOf(kernel, 'exposure')).toBe(5000);
  });

  it('that change the format are set before it', () => {
    const [{ format }] = framesOf(raspberryPi(), 1, { width: 640, height: 480, controls: { horizontal_flip: true } });
    expect(format.code).toBe('pgAA');
  });

  it('are put back if the format is refused', () => {
    const kernel = fakeKernel([raspberryPi()]);
    const request = { width: { exact: 7 }, controls: { horizontal_flip: true, exposure: 99 } };
    expect(errorOf(camera(request, { kernel })).name).toBe('OverconstrainedError');
    expect([controlOf(kernel, 'horizontal_flip'), controlOf(kernel, 'exposure')]).toEqual([0, 1600]);
  });

  it('with a wrong name change nothing', () => {
    const kernel = fakeKernel([uvcWebcam()]);
    const { message } = errorOf(camera({ width: 320, controls: { contrast: 3, brightnes: 9 } }, { kernel }));
    expect(message).toContain('Did you mean brightness');
    expect(namesOf(kernel).filter((name) => /_S_/.test(name))).toEqual([]);
  });

  it('are set again after a replug', () => {
    const webcam = uvcWebcam();
    const kernel = fakeKernel([webcam]);
    let count = 0;
    const replug = () => {
      if (++count > 1) return controlOf(kernel, 'brightness');
      kernel.unplug('/dev/video0');
      kernel.plug(webcam);
      return controlOf(kernel, 'brightness');
    };
    const frames = camera({ width: 160, controls: { brightness: 9 } }, { kernel, reconnect: true });
    expect(inVirtualTime(frames.pipe(take(2), map(replug)))).toEqual([0, 9]);
  });
});

it.each([
  [{ automatic: 'yes' }, 'automatic must be true or false, not "yes"'],
  [{ exposureBias: 5 }, 'exposureBias must be a number of stops from -4 to 4, not 5'],
  [{ exposureBias: NaN }, 'not NaN'],
  [{ exposureBias: '1' }, 'not "1"'],
  [{ controls: [] }, 'controls must be an object'],
  [{ automatik: false }, 'Unknown key "automatik"'],
])('refuses %j before it opens anything', (request, message) => {
  const kernel = fakeKernel([litBoard()]);
  expect(errorOf(camera(request, { kernel }).pipe(first())).message).toContain(message);
  expect(kernel.calls).toEqual([]);
});
