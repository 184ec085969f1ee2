import { fakeVideoNode, usbWebcam, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { cli, on } from './support';

const planar = fakeVideoNode({
  name: 'Planar',
  formats: ['NV12', 'YU12', 'pgAA'].map((code) => ({ code, sizes: ['64x48'] })),
});

it.each([
  ['negotiate --fps 15 --code mjpg', 'MJPG 640x480 at 15 fps'],
  ['negotiate 0 --code mjpeg --rate 30000/1001', 'MJPG 640x480 at 30 fps'],
  ['negotiate -d 2 --code I420', 'YU12 64x48'],
  ['-d /dev/video2 negotiate --code yuv420', 'YU12 64x48'],
  ['negotiate planar --code pgAA', 'pgAA 64x48'],
  ['negotiate /dev/media1 --to /dev/video5 --size 64x48 --code rgb24', 'RGB3 64x48'],
  ['negotiate input --size 64x48 --code rgb24', 'RGB3 64x48'],
])('understands %s', async (args, result) => {
  const { status, out } = await cli(args, on(usbWebcam(), planar, vimc()));
  expect([status, out.split('\n')[0]]).toEqual([0, result]);
});

it.each([
  ['negotiate --rate 1/30', 'use --rate 30.'],
  ['negotiate --fps =1001/30000', 'use --rate 29.97.'],
  ['negotiate --code pgaa', "Did you mean 'pGAA' or 'pgAA'"],
  ['--list-devices', 'use: rx-v4l2 list'],
  ['-d 0 --list-formats-ext', 'use: rx-v4l2 modes'],
  ['controls --set-ctrl=brightness=1', 'use: rx-v4l2 controls [DEVICE] NAME=VALUE'],
  ['-D', 'use: rx-v4l2 list --json'],
  ['capture --stream-mmap', 'use: rx-v4l2 capture'],
  ['capture', 'Say where to save with -o'],
  ['modes 0 -d 1', 'Give the target once'],
])('answers %s with our spelling', async (args, message) => {
  expect(await cli(args, on(usbWebcam()))).toEqual({ status: 2, out: '', err: expect.stringContaining(message) });
});

it("takes a board's first sensor when no device is named", async () => {
  expect(await cli('modes', on(vimc()))).toEqual(
    await cli(['modes', '/dev/media0', '--entity', 'Sensor A'], on(vimc())),
  );
  expect((await cli('graph', on(vimc()))).out).toContain('Debayer B');
});

describe('negotiate', () => {
  async function after(machine, ...steps) {
    let result;
    for (const step of steps) result = await cli(`negotiate ${step} --apply`, machine);
    return [result.out.split('\n')[0], result.err];
  }
  const remark = (text) => expect.stringContaining(`You asked for ${text};`);

  it.each([
    ['--size 1280x720 --code MJPG', '--rate 15', 'MJPG 1280x720 at 15 fps', ''],
    ['--size 1280x720 --code YUYV', '--rate 15', 'YUYV 1280x720 at 10 fps', remark('a rate of 15')],
    ['--size 1280x720 --code YUYV', '--rate 15..', 'MJPG 1280x720 at 30 fps', ''],
    ['--size 1280x720 --code MJPG', '--code YUYV', 'YUYV 1280x720 at 10 fps', ''],
    ['--size 1280x720 --code MJPG', '--code NV12', 'MJPG 1280x720 at 30 fps', remark('NV12')],
    ['--size 1280x720 --code MJPG', '--size 640x480', 'MJPG 640x480 at 30 fps', ''],
    ['--size 640x480 --code YUYV', '--size 1280x720 --rate 30', 'MJPG 1280x720 at 30 fps', ''],
    ['--size 640x480 --code MJPG', '--size 650x480', 'MJPG 640x480 at 30 fps', remark('a width of 650')],
  ])('after %s, makes of %s %s', async (first, second, ...expected) => {
    expect(await after(on(uvcWebcam()), first, second)).toEqual(expected);
  });

  it("keeps the size at a pipeline's end too", async () => {
    const steps = ['--size 320x240 --code RGB3', '--code BGR3'].map((step) => `/dev/media0 --to /dev/video2 ${step}`);
    expect(await after(on(vimc()), ...steps)).toEqual(['BGR3 320x240', '']);
  });

  it('lists no more in a dry run than it does to apply', async () => {
    const listed = async (more) => {
      const machine = on(uvcWebcam());
      await cli(`negotiate --size 1280x720 --code MJPG${more}`, machine);
      return machine.kernel.calls.filter(({ name }) => name.includes('ENUM_FRAMEINTERVALS')).length;
    };
    expect(await listed('')).toBeLessThanOrEqual(await listed(' --apply'));
  });
});
