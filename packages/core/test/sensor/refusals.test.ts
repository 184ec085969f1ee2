import { camera } from '@rx-v4l2/core';
import { constants as c } from '@rx-v4l2/ioctl';
import { fakeKernel } from '@rx-v4l2/testing';
import { take, tap } from 'rxjs';
import { thrown } from '../../../../test-support/observe';
import { framesOf, inVirtualTime, litBoard, scoreOf } from '../../../../test-support/raw-sensors';

const isTrue = (frame) => Math.abs(scoreOf(frame).grey - 51) <= 11;
const exposure = { id: c.V4L2_CID_EXPOSURE, name: 'Exposure', min: 2, max: 1700, default: 500 };
const gain = { id: c.V4L2_CID_ANALOGUE_GAIN, name: 'Analogue Gain', min: 16, max: 248 };
// A fake's control that needs a mode which it never has is refused with EACCES, though it is not flagged read-only.
const locked = { needs: { id: c.V4L2_CID_HFLIP, value: 1 } };

it.each([
  ['a read-only gain', { ...gain, flags: ['read-only'] }, { gain: 'refused' }],
  ['a gain that is refused when it is set', { ...gain, ...locked }, { gain: 'refused' }],
  ['a read-only exposure', { ...exposure, flags: ['read-only'] }, { exposure: 'refused' }],
  ['an exposure that is always busy', { ...exposure, flags: ['grabbed'] }, { exposure: 'refused' }],
])('with %s, it steers the other control and says so', (_, control, notAutomatic) => {
  const frame = framesOf(litBoard({ controls: [control] }), 45).at(-1);
  expect(frame.sensor.notAutomatic).toEqual(notAutomatic);
  expect([frame.sensor.settled, isTrue(frame)]).toEqual([true, true]);
});

it.each(['EPERM', 'EACCES', 'EIO'])('streams and develops when every set gives %s', (errno) => {
  const kernel = fakeKernel([litBoard({ lux: 200 })]);
  kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', error: errno });
  const { sensor } = framesOf(kernel, 60).at(-1);
  expect(sensor).toMatchObject({ exposure: 1000, settled: true, development: { digitalGain: 1 } });
  expect(sensor.notAutomatic).toEqual({ exposure: 'refused', gain: 'refused' });
  expect(kernel.calls.filter(({ name }) => name === 'VIDIOC_S_EXT_CTRLS').length).toBeLessThan(25);
});

it('gets over a write that the bus lost', () => {
  const kernel = fakeKernel([litBoard({ lux: 20_000 })]);
  let remove;
  const frames = framesOf(kernel, 25, {}, (_, index) => {
    if (index === 1) remove = kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', error: 'EIO' });
    if (index === 6) remove();
  });
  expect(frames.at(-1).sensor.notAutomatic).toEqual({});
  expect(isTrue(frames.at(-1))).toBe(true);
});

// The kernel lets controls be set on such a node. Only its formats belong to the video node's driver.
it("steers a sensor whose node is read-only, and says so if that node's controls are too", () => {
  expect(isTrue(framesOf(litBoard({ lux: 20_000, sensor: { readOnly: true } }), 15).at(-1))).toBe(true);
  const kernel = fakeKernel([litBoard({ sensor: { readOnly: true } })]);
  kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', error: 'EPERM' });
  expect(framesOf(kernel, 10).at(-1).sensor.notAutomatic).toEqual({ exposure: 'refused', gain: 'refused' });
});

it.each([
  ['an automatic mode', { id: c.V4L2_CID_EXPOSURE_AUTO, name: 'Auto Exposure', menu: ['Auto Mode', 'Manual Mode'] }],
  ['a volatile exposure', { ...exposure, flags: ['volatile'] }],
])('leaves the exposure to a sensor with %s', (_, control) => {
  const kernel = fakeKernel([litBoard({ controls: [control] })]);
  const { sensor } = framesOf(kernel, 8).at(-1);
  expect(sensor.notAutomatic).toEqual({ exposure: 'by-sensor', gain: 'by-sensor' });
  expect(sensor.development).toBeDefined();
  expect(kernel.calls.map(({ name }) => name)).not.toContain('VIDIOC_S_EXT_CTRLS');
});

it('says when it cannot measure the format', () => {
  const node = { formats: [{ code: 'ip3r', sizes: ['96x64'] }], paint: () => undefined };
  const [{ sensor }] = framesOf(litBoard({ node }), 1);
  expect(sensor).toMatchObject({ exposure: 1000, notAutomatic: { exposure: 'unreadable', gain: 'unreadable' } });
});

it('holds no frame up for a slow write', () => {
  const kernel = fakeKernel([litBoard({ lux: 20_000 })]);
  kernel.script({ name: 'VIDIOC_S_EXT_CTRLS', latency: 300 });
  const frames = framesOf(kernel, 60);
  expect(frames.every(({ dropped }) => dropped === 0)).toBe(true);
  expect(isTrue(frames.at(-1))).toBe(true);
});

it('reports an unplug once, as the stream, and closes everything', () => {
  const kernel = fakeKernel([litBoard({ sharpAt: 500 })]);
  const onTeardownError = jest.fn();
  const unplug = ({ sequence }) => sequence === 3 && kernel.unplug('/dev/video0');
  const error = thrown(() => inVirtualTime(camera({}, { kernel, onTeardownError }).pipe(tap(unplug), take(20))));
  expect([error.kind, kernel.descriptors, onTeardownError.mock.calls]).toEqual(['disconnected', 0, []]);
});
