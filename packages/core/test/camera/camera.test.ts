import { camera } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode, usbWebcam, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { map, merge, NEVER, take, zip } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { all, errorOf, exactly, failure, marbles } from '../../../../test-support/observe';
import { boardKernel, firstFormat, streamedNodes } from './support';

const hd = { width: 1280, height: 720 };

it.each([
  [hd, 'MJPG 1280x720 at 30 fps'],
  [{ ...hd, code: 'YUYV' }, 'YUYV 1280x720 at 10 fps'],
  [{ width: 'max' }, 'MJPG 1920x1080 at 30 fps'],
  [{ height: 'max', code: 'YUYV' }, 'YUYV 1920x1080 at 5 fps'],
  [{ width: 'max', code: 'YUYV', frameRate: { min: 10 } }, 'YUYV 1280x720 at 10 fps'],
  [{ width: 'max', frameRate: 'max', code: 'YUYV' }, 'YUYV 1920x1080 at 5 fps'],
  [{ ...hd, frameRate: 'max' }, 'MJPG 1280x720 at 30 fps'],
])('negotiates %j with a webcam', async (request, expected) => {
  const kernel = fakeKernel([uvcWebcam()]);
  expect([await firstFormat(kernel, request), kernel.descriptors, kernel.mappings]).toEqual([expected, 0, 0]);
});

it('prefers colour to grey, to Bayer data and to what cannot be read, unless a requirement or a code says otherwise', async () => {
  const offers = { H264: '64x64', GRBG: '48x48', GREY: '32x32', NV12: '16x16' };
  const kernel = fakeKernel([
    fakeVideoNode({ formats: Object.entries(offers).map(([code, size]) => ({ code, sizes: [size] })) }),
  ]);
  const codes = [];
  for (const request of [{ width: 64 }, ...[17, 33, 49].map((min) => ({ width: { min } })), { code: 'H264' }])
    codes.push((await firstFormat(kernel, request)).slice(0, 4));
  expect(codes).toEqual(['NV12', 'GREY', 'GRBG', 'H264', 'H264']);
});

it('takes neither a tiny size nor four bits a channel just because a node lists them first', async () => {
  const formatFor = (...sizes) =>
    firstFormat(fakeKernel([fakeVideoNode({ formats: ['AR12', 'YUYV'].map((code) => ({ code, sizes })) })]), {});
  expect([await formatFor('160x120', '640x480', '800x600'), await formatFor('800x600', '640x480')]).toEqual([
    'YUYV 640x480',
    'YUYV 800x600',
  ]);
});

it.each([
  ['rpi4', hd, /^pRAA 1640x1232/],
  ['rpi5', hd, /^pRAA 1640x1232/],
  ['rpi4', { width: 'max' }, / 3280x2464/],
  ['rpi4-hdmi', hd, /^UYVY 1280x720 at 60/],
  ['rk3399', hd, /^YUYV 1280x720/],
  ['rk3399', { width: 'max' }, /^YUYV 3280x2464/],
  ['rk3399', { width: 'max', frameRate: 30 }, /^YUYV 1920x1080 at 30/],
  ['rk3399', { width: 'max', frameRate: 60 }, /^YUYV 640x480 at (59.9|60)/],
  ['rcar-m3', { width: 'max', frameRate: 30 }, / 1920x1080 at 30/],
  ['rk3399', { code: 'XR24', ...hd }, /^XR24 1280x720/],
  ['rk3399', { code: ['XR24', 'YUYV'], ...hd }, /^XR24 1280x720/],
  ['rk3399', { code: ['YUYV', 'XR24'], ...hd }, /^YUYV 1280x720/],
  ['imx8mp', { device: 'imx219', ...hd }, /^(RGGB|RG10) 1280x720/],
  ['imx8mp', { device: 'ov5640', width: 640, height: 480, frameRate: 'max' }, /^YUYV 640x480 at 60/],
  ['msm8916', hd, /^(UYVY|YUYV) 1280x720 at 30/],
])('plans on %s for %j', async (board, request, expected) => {
  const kernel = boardKernel(board);
  expect(await firstFormat(kernel, request)).toMatch(expected);
  expect(kernel.descriptors).toBe(0);
});

it.each([{}, { frameRate: { min: 1 } }])(
  'gives a raw sensor 30 fps for %j, whatever it ran at before',
  async (more) => {
    const kernel = boardKernel('rk3399');
    expect(await firstFormat(kernel, { ...hd, frameRate: 2 })).toMatch(/at 2 fps/);
    expect(await firstFormat(kernel, { ...hd, ...more })).toMatch(/at 30(\.0\d*)? fps/);
  },
);

it('takes the node with colour on a board, unless it is given a Bayer code or another node', async () => {
  const kernel = fakeKernel([vimc()]);
  const raw = kernel.nodes().find(({ name }) => name === 'Raw Capture 0').path;
  const formats = [];
  for (const request of [{}, { code: 'RGGB' }, { device: raw }])
    formats.push(await firstFormat(kernel, { width: 320, height: 240, ...request }));
  expect(formats.slice(0, 2)).toEqual([expect.stringMatching(/^(RGB3|BGR3) 320x240/), 'RGGB 320x240']);
  expect(streamedNodes(kernel).map((path) => path === raw)).toEqual([false, true, true]);
});

it('gives two streams that start together a node each, and says when none is left', async () => {
  const kernel = boardKernel('rk3399');
  kernel.script({ name: 'open', latency: 1 });
  const streams = [hd, { width: 320, height: 240 }].map((request) => camera(request, { kernel }));
  const [pair] = await all(zip(streams).pipe(take(1)));
  expect([pair.map(({ format }) => format.width), new Set(streamedNodes(kernel)).size]).toEqual([[1280, 320], 2]);
  expect(await failure(merge(...streams, streams[1]))).toMatchObject({
    kind: 'busy',
    message: expect.stringContaining('share()'),
  });
});

it("says in a refusal that 'max' does not enlarge", () => {
  const request = { width: 'max', height: { min: 2600 } };
  expect(errorOf(camera(request, { kernel: boardKernel('rk3399') })).message).toContain('no picture is enlarged');
});

it('refuses with the nearest offers, and leaves a board as it was', () => {
  const kernel = boardKernel('rk3399');
  expect(errorOf(camera(exactly(9000, 720), { kernel }))).toMatchObject({
    name: 'OverconstrainedError',
    constraint: 'width',
  });
  expect(kernel.calls.filter(({ name, which }) => /_S_(?!CLIENT)|SETUP/.test(name) && which !== 'try')).toEqual([]);
});

it.each([
  [[{ widht: 1 }], /Unknown key "widht" in request. Use: device, code/],
  [[{ width: 'largest' }], /width must be/],
  [[{ code: 'UYVY8_1X16' }], /bus code/],
  [['/dev/video0'], /request must be an object/],
  [[{}, { reconect: true }], /Unknown key "reconect"/],
  [[{}, { timeout: 0 }], /timeout must be/],
])('refuses %j before it opens anything', ([request, options], message) => {
  const kernel = fakeKernel([usbWebcam()]);
  expect(errorOf(camera(request, { kernel, ...options })).message).toMatch(message);
  expect(kernel.calls).toEqual([]);
});

describe('in time', () => {
  const webcam = (cold, more) => uvcWebcam({ name: 'Door', clock: cold('-x-x-x-x-x'), ...more });
  const widths = (source) => source.pipe(map(({ format }) => format.width));
  const values = { a: 160, b: 640 };

  it(
    'sets the camera up anew for each request',
    marbles(({ cold, expectObservable }) => {
      const kernel = fakeKernel([webcam(cold)]);
      const requests = cold('a---b|', { a: { width: 160 }, b: { width: 640 } });
      expectObservable(widths(camera(requests, { kernel })).pipe(take(4))).toBe('-a-a-b-(b|)', values);
    }),
  );

  it(
    'gives up on a silent camera',
    marbles(({ expectObservable }) => {
      const silent = (options) => camera({}, { kernel: fakeKernel([usbWebcam({ clock: NEVER })]), ...options });
      const timeout = expect.objectContaining({ kind: 'timeout' });
      expectObservable(silent()).toBe('10s #', {}, timeout);
      expectObservable(silent({ timeout: 50, reconnect: true })).toBe('50ms #', {}, timeout);
    }),
  );

  it(
    'ends at an unplug',
    marbles(({ cold, expectObservable }) => {
      const kernel = fakeKernel([webcam(cold)]);
      cold('--x').subscribe(() => kernel.unplug('/dev/video0'));
      expectObservable(widths(camera({ width: 160 }, { kernel }))).toBe(
        '-a#',
        values,
        expect.objectContaining({ kind: 'disconnected' }),
      );
    }),
  );

  it(
    'does not take a twin that came while it was streaming, but takes the camera back in another socket',
    marbles(({ cold, expectObservable, flush }) => {
      const kernel = fakeKernel([webcam(cold)]);
      const acts = {
        t: () => kernel.plug(webcam(cold)),
        u: () => kernel.unplug('/dev/video0'),
        o: () => kernel.plug(webcam(cold, { name: 'Other' })),
        p: () => kernel.plug(webcam(cold)),
      };
      cold('t-u-o-p').subscribe((act) => acts[act]());
      expectObservable(widths(camera({ width: 160 }, { kernel, reconnect: true })).pipe(take(2))).toBe(
        '-a-----(a|)',
        values,
      );
      flush();
      expect(streamedNodes(kernel)).toEqual(['/dev/video0', '/dev/video4']);
    }),
  );

  it(
    'waits with reconnect for the same camera, not for its twin, and returns with the latest request',
    marbles(({ cold, expectObservable, flush }) => {
      const kernel = fakeKernel([webcam(cold), webcam(cold)]);
      const acts = {
        u: () => kernel.unplug('/dev/video0'),
        o: () => kernel.plug(webcam(cold, { name: 'Other' })),
        p: () => acts.paths.push(...kernel.plug(webcam(cold), { permitted: false })),
        g: () => acts.paths.forEach((path) => kernel.permit(path)),
        paths: [],
      };
      cold('--u-o-p-g').subscribe((act) => acts[act]());
      const requests = cold('a----b', { a: { width: 160 }, b: { width: 640 } });
      expectObservable(widths(camera(requests, { kernel, reconnect: true })).pipe(take(3))).toBe(
        '-a-------b-(b|)',
        values,
      );
      flush();
      expect([streamedNodes(kernel), kernel.descriptors]).toEqual([['/dev/video0', '/dev/video4'], 0]);
    }),
  );
});

describe("given a USB camera's path", () => {
  function machine() {
    const fake = fakeKernel([vimc(), uvcWebcam({ path: '/dev/video9' })]);
    const placed = (entry) => entry && { ...entry, isLocal: entry.parent !== fake.node('/dev/video9').parent };
    const more = { nodes: () => fake.nodes().map(placed), node: (path) => placed(fake.node(path)) };
    return { fake, kernel: bent(fake, () => undefined, more) };
  }

  it("opens none of a board's nodes", async () => {
    const { fake, kernel } = machine();
    await all(camera({ device: '/dev/video9' }, { kernel }).pipe(take(1)));
    const parents = fake.calls.filter(({ name }) => name === 'open').map(({ path }) => fake.node(path).parent);
    expect([...new Set(parents)]).toEqual([fake.node('/dev/video9').parent]);
  });

  it('still lists every camera if that node is none', async () => {
    const { fake, kernel } = machine();
    const metadata = fake
      .nodes()
      .find(({ type, parent, index }) => type === 'video' && parent === fake.node('/dev/video9').parent && index === 1);
    expect((await failure(camera({ device: metadata.path }, { kernel }))).message).toContain('Sensor A');
  });
});
