import { cameras, withCamera } from '@rx-v4l2/core';
import { fakeKernel, fakeMedia, fakeSubdev, fakeVideoNode, usbWebcam, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { errorOf, now, one } from '../../../../test-support/observe';
import { block, capture, chain, link, sensor } from '../../../../test-support/rigs';
import { boardKernel, firstFormat } from './support';

const names = (kernel) => now(cameras({ kernel })).map(({ name }) => name);
const chosen = (kernel, device) => withCamera(device, ({ name, path }) => [`${name} ${path}`], { kernel });

it.each([
  ['rpi4', ['imx219 1-0010']],
  ['rpi4-hdmi', ['tc358743 1-000f']],
  ['rk3399', ['imx219 1-0010']],
  ['imx8mp', ['imx219 1-0010', 'ov5640 1-003c']],
  ['rcar-m3', ['ov5640 1-003c']],
  ['msm8916', ['ov5640 1-003c']],
])('gives each sensor of %s once, whatever nodes it reaches', (board, expected) => {
  expect(names(boardKernel(board))).toEqual(expected);
});

it('gives one camera, through the ISP, for a sensor that spans two media devices', async () => {
  const gain = { id: 0x980913, name: 'Gain' };
  const cam = { ...sensor('cam 1-0010', '64x48'), controls: [gain] };
  const relay = { ...sensor('receiver-2', '32x24'), function: 'unknown' };
  const kernel = fakeKernel([
    { ...chain(cam, capture('raw')), model: 'receiver-2' },
    chain(relay, capture('processed')),
  ]);
  expect(names(kernel)).toEqual(['receiver-2']);
  const formats = [];
  for (const device of [undefined, 'cam', '/dev/video0', 'receiver-2'])
    formats.push(await firstFormat(kernel, { device }));
  expect(formats).toEqual(['UYVY 32x24', 'UYVY 32x24', 'UYVY 64x48', 'UYVY 32x24']);
  expect(one(withCamera('cam', (camera) => camera.getControl('gain'), { kernel }))).toBe(0);
});

it('gives a webcam once, and nothing for a codec or a processor that is fed from memory', () => {
  const formats = [{ code: 'NV12' }];
  const processor = fakeMedia({
    entities: [
      fakeVideoNode({ name: 'in', role: 'output', formats, pads: [{ direction: 'source' }] }),
      fakeSubdev({ name: 'isp', path: null, function: 'proc-video-scaler', pads: [{ direction: 'sink' }, {}] }),
      fakeVideoNode({ name: 'out', mediaCentric: false, formats }),
    ],
    links: [link('in', 0, 'isp', 0, { immutable: true }), link('isp', 1, 'out', 0, { immutable: true })],
  });
  const kernel = fakeKernel([
    fakeVideoNode({ role: 'memory-to-memory', formats }),
    processor,
    usbWebcam({ name: 'Cam' }),
  ]);
  expect(now(cameras({ kernel }))).toEqual([
    { id: expect.any(String), name: 'Cam', path: '/dev/video3', kind: 'colour' },
  ]);
  expect(kernel.descriptors).toBe(0);
});

it('puts chips before a test pattern, and tells an HDMI receiver from an empty connector', () => {
  const inputs = [
    sensor('a pattern', '64x48'),
    block('empty port', {}, {}),
    block('bridge 1-0020', {}, {}, { function: 'vid-if-bridge' }),
    block('hdmi 1-0030', {}, {}),
    sensor('sensor 1-0010', '64x48'),
  ];
  const links = inputs.map(({ name, pads }) => link(name, pads.length - 1, 'out', 0, { enabled: false }));
  expect(names(fakeKernel([fakeMedia({ entities: [...inputs, capture()], links })]))).toEqual([
    'hdmi 1-0030',
    'sensor 1-0010',
    'a pattern',
  ]);
});

it('takes a node that no link leads to for a camera only where there is no sensor', () => {
  const spare = fakeVideoNode({ name: 'spare', formats: [{ code: 'GREY' }] });
  const board = { entities: [sensor('sensor', '64x48'), capture(), spare], links: [link('sensor', 0, 'out', 0)] };
  expect(names(fakeKernel([fakeMedia(board)]))).toEqual(['sensor']);
  expect(names(fakeKernel([fakeMedia({ entities: [spare], links: [] })]))).toEqual(['spare']);
});

it('says that it may not look, rather than that there is no camera', () => {
  const kernel = fakeKernel([]);
  expect(names(kernel)).toEqual([]);
  expect(errorOf(chosen(kernel))).toMatchObject({
    kind: 'not-found',
    message: expect.stringMatching(/^There is no camera/),
  });
  kernel.plug(usbWebcam(), { permitted: false });
  expect([errorOf(cameras({ kernel })).kind, errorOf(chosen(kernel)).kind]).toEqual(['permission', 'permission']);
  kernel.plug(uvcWebcam({ name: 'Open' }));
  expect([names(kernel), errorOf(chosen(kernel, '/dev/video0')).kind]).toEqual([['Open'], 'permission']);
});

describe('device', () => {
  const kernel = fakeKernel([usbWebcam({ name: 'Front door' }), vimc()]);
  const path = (name) => kernel.nodes().find((node) => node.name === name).path;

  it.each([
    [undefined, 'Front door /dev/video0'],
    ['DOOR', 'Front door /dev/video0'],
    ['/dev/video0', 'Front door /dev/video0'],
    ['/dev/media0', 'Front door /dev/video0'],
    ['sensor b', 'Sensor B /dev/media1'],
    ['RGB/YUV', 'RGB/YUV Input /dev/media1'],
    [path('Sensor B'), 'Sensor B /dev/media1'],
    [path('Raw Capture 1'), 'Sensor B /dev/media1'],
    [path('RGB/YUV Capture'), 'Sensor A /dev/media1'],
  ])('%s is %s', (device, expected) => expect(one(chosen(kernel, device))).toBe(expected));

  it('is any id', () => {
    for (const { id, name, path } of now(cameras({ kernel }))) expect(one(chosen(kernel, id))).toBe(`${name} ${path}`);
  });

  it('lists the cameras when it matches several, or none', () => {
    expect(errorOf(chosen(kernel, 'sensor')).message).toMatch(/^"sensor" matches 2 cameras.*"Sensor A".*"Sensor B"/);
    expect(errorOf(chosen(kernel, '/dev/media1')).message).toMatch(/matches 3 cameras/);
    for (const device of ['garden', '/dev/video99', '/dev/video1'])
      expect(errorOf(chosen(kernel, device)).message).toMatch(/^No camera matches.*"Front door".*"Sensor A"/);
    expect(errorOf(chosen(kernel, 0)).message).toMatch(/^device must be .* not 0/);
    expect(kernel.descriptors).toBe(0);
  });

  it('follows the fixed route to a node that two sensors are linked to', () => {
    const board = boardKernel('imx8mp');
    const at = (name) => one(chosen(board, board.nodes().find((node) => node.name === name).path));
    expect([at('mxc_isi.0.capture'), at('mxc_isi.1.capture')]).toEqual([
      'ov5640 1-003c /dev/media0',
      'imx219 1-0010 /dev/media0',
    ]);
  });
});
