import { camera, cameras, withCamera } from '@rx-v4l2/core';
import { fakeKernel, fakeSubdev, fakeVideoNode } from '@rx-v4l2/testing';
import { BehaviorSubject, first, tap } from 'rxjs';
import { exactly, failure, now, one } from '../../../../test-support/observe';
import { capture, chain, sensor } from '../../../../test-support/rigs';
import { firstFormat } from './support';

const node = (name, codes, size = '64x48', more) =>
  fakeVideoNode({ name, formats: codes.map((code) => ({ code, sizes: [size] })), ...more });
const listed = (devices) => now(cameras({ kernel: fakeKernel(devices) })).map(({ name, kind }) => [name, kind]);

it.each([
  [['YUYV', 'GREY'], 'colour'],
  [['MJPG'], 'colour'],
  [['BA81', 'GREY'], 'colour'],
  [['GREY', 'MJPG'], 'grey'],
  [['Y16 '], 'grey'],
  [['GREY', 'UYVY', 'Y8I '], 'grey'],
  [['Y16 ', 'Z16 '], 'depth'],
  [[0x31323334], undefined],
])('takes a camera with the formats %j for %s', (codes, kind) => {
  expect(one(withCamera(undefined, (opened) => [opened.kind], { kernel: fakeKernel([node('a', codes)]) }))).toBe(kind);
});

it('lists colour before grey and depth, on a board too, and loopbacks last', () => {
  const mono = fakeSubdev({ name: 'mono', pads: [{ formats: [{ code: 'Y10_1X10', sizes: ['64x48'] }] }] });
  expect(
    listed([
      node('loop', ['YUYV'], '64x48', { driver: 'v4l2 loopback' }),
      node('depth', ['Z16 ']),
      chain(mono, capture()),
      node('webcam', ['MJPG']),
      chain(sensor('sensor', '64x48'), capture()),
    ]),
  ).toEqual([
    ['webcam', 'colour'],
    ['sensor', 'colour'],
    ['mono', 'grey'],
    ['depth', 'depth'],
    ['loop', 'colour'],
  ]);
});

it('still lists a camera that fails to list its formats', () => {
  const kernel = fakeKernel([node('a', ['YUYV'])]);
  kernel.script({ name: 'VIDIOC_ENUM_FMT', error: 'EIO' });
  expect(now(cameras({ kernel }))).toMatchObject([{ name: 'a' }]);
});

describe('with no device', () => {
  const machine = () =>
    fakeKernel([node('ir', ['GREY'], '32x24'), node('small', ['YUYV']), node('large', ['YUYV'], '128x96')]);

  it('a camera that cannot meet the request gives way to one that can', async () => {
    const kernel = machine();
    expect(await firstFormat(kernel, { width: 128 })).toMatch('YUYV 64x48');
    expect(await firstFormat(kernel, { width: { min: 100 } })).toMatch('YUYV 128x96');
    expect(await firstFormat(kernel, { code: { exact: 'GREY' } })).toMatch('GREY 32x24');
  });

  it("gives the first camera's refusal when none can, each time, and leaves nothing open", async () => {
    const kernel = machine();
    const frames = camera(exactly(8, 8), { kernel });
    for (const error of [await failure(frames), await failure(frames)])
      expect(error.nearest).toMatchObject([{ width: 64 }]);
    expect(kernel.descriptors).toBe(0);
  });

  it('a camera that has given a frame is kept, and refuses a later request', async () => {
    const requests = new BehaviorSubject({});
    const frames = camera(requests, { kernel: machine() }).pipe(tap(() => requests.next({ width: { min: 100 } })));
    expect((await failure(frames)).constraint).toBe('width');
  });

  it('a busy camera is an error, and does not give way', async () => {
    const kernel = machine();
    kernel.script({ name: 'VIDIOC_REQBUFS', path: '/dev/video1', error: 'EBUSY' });
    expect((await failure(camera({}, { kernel }).pipe(first()))).kind).toBe('busy');
  });
});

it('a camera that was named never gives way', async () => {
  const kernel = fakeKernel([node('cam 1', ['YUYV']), node('other', ['GREY'])]);
  expect((await failure(camera({ device: 'cam', code: { exact: 'GREY' } }, { kernel }))).constraint).toBe('code');
});
