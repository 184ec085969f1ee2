import { camera, negotiate } from '@rx-v4l2/core';
import { fakeSubdev, fakeVideoNode } from '@rx-v4l2/testing';
import { first } from 'rxjs';
import { last, one } from '../../../../test-support/observe';
import { block, capture, chain, rig } from '../../../../test-support/rigs';
import { boardKernel } from '../camera/support';
import { firstPlan, out, setUp } from '../support/pipelines';

const size = { width: 64, height: 48 };
const limited = { code: 'UYVY', ...size, colorspace: 'smpte170m', quantization: 'lim-range' };
const full = { colorspace: 'srgb', quantization: 'full-range' };
const cam = (stated) =>
  fakeSubdev({ name: 'cam', pads: [{ formats: [{ code: 'UYVY8_1X16', sizes: ['64x48'] }], adjust: () => stated }] });
const frameOf = async (kernel, code) => (await last(camera({ code }, { kernel }).pipe(first()))).format;

it('is not carried from one format of a node that echoes it to another', () => {
  const rangeAfter = (constraints) => {
    const node = rig(fakeVideoNode({ formats: [{ code: 'UYVY' }, { code: 'RGB3' }], format: limited }));
    return one(node.video((video) => negotiate(video, constraints))).quantization;
  };
  expect([rangeAfter({ code: 'RGB3' }), rangeAfter({ code: 'UYVY', width: 32 })]).toEqual(['default', 'lim-range']);
});

it("is the source's in the plan and in each frame, where the blocks and the node forget it", async () => {
  const forgets = { adjust: () => ({ colorspace: 'raw', quantization: 'default' }) };
  const board = rig(chain(cam(full), block('bridge', forgets, {}), capture('out', forgets)));
  expect(firstPlan(board, out({})).result).toMatchObject(full);
  expect(one(setUp(board, out({}))).result).toMatchObject(full);
  expect(await frameOf(board.kernel, 'NV12')).toMatchObject({ code: 'NV12', ...full });
});

it('is not carried across a conversion', async () => {
  const bridge = block('bridge', { formats: [{ code: 'UYVY8_1X16' }] }, {});
  const node = capture('out', { formats: [{ code: 'UYVY' }, { code: 'RGB3' }] });
  const { kernel } = rig(chain(cam({ colorspace: 'srgb', quantization: 'lim-range' }), bridge, node));
  expect(await frameOf(kernel, 'RGB3')).toMatchObject({ code: 'RGB3', quantization: 'default' });
});

it.each([
  ['rpi4-hdmi', 'RGB3', 'default'],
  ['rpi4', 'pRAA', 'full-range'],
  ['a64', 'UYVY', 'full-range'],
])('on %s is what the source says of %s', async (board, code, quantization) => {
  expect(await frameOf(boardKernel(board), code)).toMatchObject({ code, quantization });
});
