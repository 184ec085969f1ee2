import { camera, withCamera, withSubdev } from '@rx-v4l2/core';
import { constants as c } from '@rx-v4l2/ioctl';
import { fakeKernel } from '@rx-v4l2/testing';
import { delay, merge, skip, switchMap, take, timer } from 'rxjs';
import { errorOf, now, one } from '../../../../test-support/observe';
import { framesOf, inVirtualTime, litBoard, scoreOf, stillFrom } from '../../../../test-support/raw-sensors';

const SENSOR = '/dev/v4l-subdev0';
const TAKEN = { exposure: 'taken-over', gain: 'taken-over' };

/** The same machine as another program sees it. */
const otherProgram = (kernel) =>
  new Proxy(kernel, { get: (_, key) => (typeof kernel[key] === 'function' ? kernel[key].bind(kernel) : kernel[key]) });

const set = (kernel, name, value, path = SENSOR) =>
  one(withSubdev(path, (node) => node.setControl(name, value), { kernel }));
const get = (kernel, name, path = SENSOR) => one(withSubdev(path, (node) => node.getControl(name), { kernel }));
const writesOf = (kernel) => kernel.calls.filter(({ name }) => name === 'VIDIOC_S_EXT_CTRLS').length;

describe.each([
  ['exposure', 300],
  ['analogue_gain', 40],
  ['digital_gain', 512],
])('setting %s takes the exposure over', (name, value) => {
  const darkening = () => fakeKernel([litBoard({ lux: (time) => (time < 700 ? 4000 : 200) })]);

  function expectTaken(kernel, frames) {
    expect(frames.at(-1).sensor).toMatchObject({ settled: true, notAutomatic: TAKEN, development: { digitalGain: 1 } });
    expect(new Set(frames.slice(-25).map(({ sensor }) => `${sensor.exposure} ${sensor.gain}`)).size).toBe(1);
    expect(frames.at(-1).sensor.exposure).toBe(get(kernel, 'exposure'));
    expect(get(kernel, name)).toBe(value);
  }

  it("in the request's controls", () => {
    const kernel = darkening();
    expectTaken(kernel, framesOf(kernel, 45, { controls: { [name]: value } }));
    expect(writesOf(kernel)).toBe(1);
  });

  it('earlier, through a scope of the sensor or of the camera', () => {
    const ways = [
      (kernel) => set(kernel, name, value),
      (kernel) => now(withCamera(undefined, (opened) => opened.setControls({ [name]: value }), { kernel })),
    ];
    for (const setEarlier of ways) {
      const kernel = darkening();
      setEarlier(kernel);
      expectTaken(kernel, framesOf(kernel, 45));
    }
  });

  it.each([
    ['this program', (kernel) => kernel],
    ['another program', otherProgram],
  ])('from %s while frames flow', (_, as) => {
    const kernel = darkening();
    const frames = framesOf(kernel, 45, {}, (_, index) => index === 14 && set(as(kernel), name, value));
    expect(frames[14].sensor.notAutomatic).toEqual({});
    expectTaken(kernel, frames);
  });
});

it('counts this program setting the very value that the controller had chosen', () => {
  const kernel = fakeKernel([litBoard()]);
  const frames = framesOf(
    kernel,
    18,
    {},
    ({ sensor }, index) => index === 14 && set(kernel, 'exposure', sensor.exposure),
  );
  expect(frames.at(-1).sensor.notAutomatic).toEqual(TAKEN);
});

it('still balances and develops a picture whose exposure was taken over', () => {
  const { cast, grey } = scoreOf(framesOf(litBoard({ kelvin: 2900 }), 5, { controls: { exposure: 1400 } }).at(-1));
  expect(cast).toBeLessThanOrEqual(4);
  expect(Math.abs(grey - 51)).toBeLessThanOrEqual(4);
});

it('does not count what another program set before the stream, or a set that failed', () => {
  const kernel = fakeKernel([litBoard()]);
  set(otherProgram(kernel), 'exposure', 20);
  const remove = kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', error: 'EIO' });
  errorOf(withSubdev(SENSOR, (node) => node.setControls({ exposure: 30 }), { kernel }));
  remove();
  expect(framesOf(kernel, 12).at(-1).sensor.notAutomatic).toEqual({});
});

it('does not count a shorter frame cutting the exposure', () => {
  const onChange = ({ id, control, update }) =>
    id === c.V4L2_CID_VBLANK && update(c.V4L2_CID_EXPOSURE, { max: 60 + control(id) });
  const kernel = fakeKernel([litBoard({ sensor: { onChange } })]);
  const frames = framesOf(
    kernel,
    45,
    {},
    (_, index) => index === 12 && set(otherProgram(kernel), 'vertical_blanking', 240),
  );
  expect(frames.at(-1).sensor).toMatchObject({ exposure: 300, settled: true });
  expect(frames.at(-1).sensor.notAutomatic).toEqual({});
  expect(Math.abs(scoreOf(frames.at(-1)).grey - 51)).toBeLessThanOrEqual(11);
});

it.each([
  ["in the request's controls", { controls: { focus_absolute: 333 } }, () => undefined],
  ['from another program', {}, (kernel) => set(otherProgram(kernel), 'focus_absolute', 333, '/dev/v4l-subdev1')],
])('setting the focus %s takes only that over', (_, request, meanwhile) => {
  const kernel = fakeKernel([litBoard({ sharpAt: 700 })]);
  const { sensor } = framesOf(kernel, 40, request, (_, index) => index === 12 && meanwhile(kernel)).at(-1);
  expect(sensor).toMatchObject({ focus: 333, settled: true });
  expect(sensor.notAutomatic).toEqual({ focus: 'taken-over' });
});

describe('two cameras on one sensor', () => {
  function both(firstCount, lux) {
    const kernel = fakeKernel([litBoard({ nodes: ['main', 'self'], lux })]);
    const tagged = (count, name) =>
      camera({}, { kernel }).pipe(
        take(count),
        switchMap((frame) => [{ ...frame, name }]),
      );
    const all = inVirtualTime(merge(tagged(firstCount, 'a'), timer(500).pipe(switchMap(() => tagged(60, 'b')))));
    return ['a', 'b'].map((wanted) => all.filter(({ name }) => name === wanted));
  }

  it('share one controller, and neither counts as someone else', () => {
    const [first, second] = both(70, 1000);
    expect(stillFrom(first)).toBeLessThanOrEqual(12);
    expect(stillFrom(second)).toBe(0);
    expect(second.at(-1).sensor.exposure).toBe(first.at(-1).sensor.exposure);
    expect([first.at(-1).sensor.notAutomatic, second.at(-1).sensor.notAutomatic]).toEqual([{}, {}]);
  });

  it('go on adjusting when the first has left', () => {
    const [, second] = both(20, (time) => (time < 900 ? 1000 : 20_000));
    expect(second.at(-1).sensor.notAutomatic).toEqual({});
    expect(Math.abs(scoreOf(second.at(-1)).grey - 51)).toBeLessThanOrEqual(11);
  });
});

it('does not take its own last stream for someone else, even with a write still on its way', () => {
  const kernel = fakeKernel([litBoard({ lux: 20_000 })]);
  kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', latency: 25 });
  const requests = merge(
    [{}],
    timer(70).pipe(
      switchMap(() => [{ exposureBias: 0 }]),
      delay(0),
    ),
  );
  const [frame] = inVirtualTime(camera(requests, { kernel }).pipe(skip(30), take(1)));
  expect(frame.sensor).toMatchObject({ settled: true });
  expect(frame.sensor.notAutomatic).toEqual({});
  expect(kernel.descriptors).toBe(0);
});
