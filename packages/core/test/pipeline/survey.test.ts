import { toShellScript } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, imx219, ov5640 } from '@rx-v4l2/testing';
import { errorOf, exactly, one, per } from '../../../../test-support/observe';
import { block, capture, chain, link, rig, route, sensor } from '../../../../test-support/rigs';
import { check, firstPlan, out, rectangles, setUp, start } from '../support/pipelines';

describe('framing', () => {
  const cam = sensor('cam', '1280x720');

  it('uses a node that converts without being media-centric, but only for what no sensor code explains', () => {
    const formats = ['UYVY', 'NV12', 'RGB3', 'RG10'].map((code) => ({ code }));
    const bridge = (...codes) => block('b', { formats: codes.map((code) => ({ code })) }, {});
    const codesWith = (b) =>
      errorOf(setUp(rig(chain(cam, b, capture('out', { formats }))), out({ code: { exact: 'H264' } }))).nearest.map(
        ({ code }) => code,
      );
    expect(codesWith(bridge('UYVY8_1X16', 'RGB888_1X24'))).toEqual(['UYVY', 'NV12']);
    expect(codesWith(bridge('UYVY8_1X16'))).toEqual(['UYVY', 'NV12', 'RGB3']);
  });

  it('says what part of the sensor it shows, once the driver tells', () => {
    const board = rig(chain(ov5640(), capture()));
    expect(firstPlan(board, out(exactly(1920, 1080))).fieldOfView).toBeUndefined();
    expect(one(setUp(board, out(exactly(1920, 1080)))).fieldOfView).toEqual({
      shown: { left: 336, top: 434, width: 1952, height: 1088 },
      sensor: { left: 16, top: 14, width: 2592, height: 1944 },
    });
  });
});

describe('what a block accepts', () => {
  const codes = ['UYVY8_1X16', 'RGB565_1X16', 'JPEG_1X8'].map((code) => ({ code }));
  const node = capture('out', { formats: ['UYVY', 'RGBP', 'JPEG'].map((code) => ({ code })) });
  const offered = (formats, role) => {
    const board = rig(
      chain(sensor('cam', '640x480'), block('b', { formats }, { converts: true, formats }, { function: role }), node),
    );
    return errorOf(setUp(board, out({ code: { exact: 'H264' } }))).nearest.map(({ code }) => code);
  };

  it('is believed only if it refuses the impossible, or is there to convert', () => {
    expect(offered(codes.slice(0, 2))).toEqual(['UYVY', 'RGBP']);
    expect(offered(codes)).toEqual(['UYVY']);
    expect(offered(codes.slice(0, 2), 'vid-if-bridge')).toEqual(['UYVY']);
    expect(offered(codes, 'proc-video-isp')).toEqual(['UYVY', 'RGBP']);
    expect(offered(codes, 'proc-video-encoder')).toEqual(['UYVY', 'RGBP', 'JPEG']);
  });
});

describe('hidden routes', () => {
  const crossbar = fakeSubdev({
    name: 'crossbar',
    function: 'vid-mux',
    pads: [...Array(3).fill({ direction: 'sink', mustConnect: true }), {}, {}],
    routes: [route(0, 0, 3, 0), route(1, 0, 4, 0)],
  });
  const links = [
    link('a', 0, 'crossbar', 0),
    link('b', 0, 'crossbar', 1),
    link('crossbar', 3, 'out', 0),
    link('crossbar', 4, 'other', 0),
  ];
  const device = fakeMedia({
    entities: [sensor('a', '1280x720'), sensor('b', '320x240'), crossbar, capture(), capture('other')],
    links: links.map((one) => ({ ...one, immutable: true })),
  });

  it('are found by trials, and bound both a plan and a check', () => {
    const board = rig(device, { streams: false });
    expect(errorOf(setUp(board, { from: 'b', ...out({}) })).message).toMatch(/route is fixed.*Its sources are: "a"\./);
    expect(one(setUp(board, out({ width: 320 }))).path).toEqual(['a', 'crossbar', 'out']);
    expect([check(board, 'out'), check(board, 'other').map(({ severity }) => severity)]).toEqual([[], ['error']]);
    start(board, 'out')();
  });
});

describe('an odd block', () => {
  const cam = sensor('cam', '640x480', '1280x720');

  it('needs no set on a source pad that refuses them all and follows its sink', () => {
    const adjust = (_, { request }) => (request ? 'EINVAL' : {});
    const board = rig(chain(cam, block('b', {}, { adjust }), capture()));
    const plan = one(setUp(board, out(exactly(1280, 720))));
    start(board, 'out')();
    expect([plan.assumed, toShellScript(plan).match(/"b":\d/g)]).toEqual([undefined, ['"b":0']]);
  });

  it.each([
    ['a border', ({ width, height }) => ({ width: width - 16, height: height - 8 })],
    ['all beyond its limit', ({ width, height }) => ({ width: Math.min(width, 1904), height: Math.min(height, 1072) })],
  ])('that trims %s meets bounds which the mode itself breaks', (_, trim) => {
    const trimmer = block('isp', {}, { adjust: (_, { sink }) => trim(sink) });
    const board = rig(chain(sensor('cam', '640x480', '1280x720', '1920x1080'), trimmer, capture()));
    const within = (min) => out({ width: { max: 1910 }, height: { min } });
    expect(one(setUp(board, within(1000))).result).toMatchObject({ width: 1904, height: 1072 });
    expect(errorOf(setUp(board, within(1100)))).toMatchObject({ constraint: 'height' });
  });

  it('may trim Bayer data to its limit, which is not scaling', () => {
    const adjust = ({ width }) => ({ width: Math.min(width, 3264) });
    const board = rig(chain(imx219(), block('b', {}, { adjust }, { function: 'proc-video-scaler' }), capture()));
    const { fieldOfView } = one(setUp(board, out(exactly(3264, 2464))));
    expect([fieldOfView, check(board)]).toEqual([undefined, []]);
  });

  it('is a node that stores packed YUV in another order, and lists only that', () => {
    const bridge = block('b', { formats: [{ code: 'UYVY8_1X16' }] }, {});
    const board = rig(chain(cam, bridge, capture('out', { formats: [{ code: 'YUYV' }] })));
    expect([one(setUp(board, out({}))).result.code, check(board)]).toEqual(['YUYV', []]);
  });

  it("has the frame interval, in the sensor's own chip", () => {
    const processor = block(
      'imx219 processor 9-0010',
      {},
      { formats: [{ code: 'SRGGB10_1X10', sizes: ['640x480'], rates: [15, 30] }], rate: 30 },
    );
    const board = rig(chain(imx219(), processor, capture()));
    const plan = one(setUp(board, out({ width: 640, frameRate: { exact: 15 } })));
    const stated = one(board.media((media) => media.pad(processor.name, 1).getFrameInterval()));
    expect([plan.result.interval, stated]).toEqual([per(15), per(15)]);
  });

  it('is a node that scales its crop, as only the table of quirks can tell', () => {
    const cropFor = (driver) =>
      rectangles(
        firstPlan(
          rig({ ...chain(sensor('cam', '1280x720'), capture('out', { crops: true })), driver }),
          out(exactly(640, 360)),
        ),
      );
    expect([cropFor('rkisp0-vir0'), cropFor('other')]).toEqual([
      ['out:0 crop 0,0 1280x720'],
      ['out:0 crop 320,180 640x360'],
    ]);
  });
});

describe('alternate fields', () => {
  const field = { code: 'UYVY8_1X16', width: 720, height: 240, field: 'alternate' };
  const decoder = fakeSubdev({ name: 'cam', pads: [{ format: field, adjust: () => field }] });
  const checksField = { adjust: ({ field }) => (field.startsWith('0x') ? { field: 'none' } : {}) };
  const resultOf = (node, constraints) => {
    const board = rig(chain(decoder, capture('out', node)));
    const { height, field } = one(setUp(board, out(constraints))).result;
    start(board, 'out')();
    return `${height} ${field}`;
  };

  it('are woven, unless a field is what was asked for', () => {
    expect([resultOf(checksField, {}), resultOf(checksField, { height: 240 })]).toEqual([
      '480 interlaced',
      '240 alternate',
    ]);
  });

  it('are left apart by a node that gives any field order back', () => {
    expect(resultOf({}, {})).toBe('240 alternate');
  });
});
