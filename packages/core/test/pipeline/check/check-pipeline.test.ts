import { checkPipeline } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, fakeVideoNode, imx219, parseDevices, vimc } from '@rx-v4l2/testing';
import { concat, take } from 'rxjs';
import { all, last, like, now, one } from '../../../../../test-support/observe';
import { enterState, states } from '../../../../../test-support/random';
import { block, capture, chain, link, rig, route } from '../../../../../test-support/rigs';
import { check, firstPlan, out, setUp } from '../../support/pipelines';

describe('checkPipeline', () => {
  it('names each bad link, both ends and the fields', () => {
    expect(one(rig(vimc()).media((media) => checkPipeline(media, { to: 'RGB/YUV Capture' })))).toEqual([
      {
        severity: 'error',
        problem: 'mismatch',
        source: { entity: 'Sensor A', pad: 0, stream: 0, format: like({ code: 'RGB888_1X24' }) },
        sink: { entity: 'Debayer A', pad: 0, stream: 0, format: like({ code: 'SRGGB8_1X8' }) },
        fields: ['code'],
        nodes: ['RGB/YUV Capture', 'Raw Capture 0'],
        message: '"Sensor A":0 -> "Debayer A":0: code RGB888_1X24 against SRGGB8_1X8.',
      },
    ]);
  });

  it("agrees with the fake's STREAMON on 100 random states", async () => {
    const board = rig(vimc(), { log: false });
    let started = 0;
    for (const state of states(100)) {
      await last(board.media((media) => enterState(media, state)));
      const findings = one(board.media((media) => checkPipeline(media, { to: state.to })));
      const starts = await all(board.media((media) => media.videoNode(state.to).frames().pipe(take(1)))).then(
        Boolean,
        ({ kind }) => kind !== 'broken-pipeline',
      );
      expect({ state, starts: findings.length === 0 }).toEqual({ state, starts });
      started += Number(starts);
    }
    expect(Math.min(started, 100 - started)).toBeGreaterThan(20);
  });

  const sensor = fakeSubdev({ name: 'cam', pads: [{ format: { code: 'SGRBG10_1X10', width: 8, height: 8 } }] });
  const node = (code) => fakeVideoNode({ name: 'out', format: { code, width: 8, height: 8 } });
  const problems = (entities, links) =>
    one(rig(fakeMedia({ entities, links })).media((media) => checkPipeline(media))).map(
      ({ severity, problem }) => `${severity} ${problem}`,
    );

  it('judges a node that cannot be asked by a table, and is sure only of Bayer order', () => {
    expect(
      ['BA10', 'pgAA', 'BG10', 'NV12'].map((code) => problems([sensor, node(code)], [link('cam', 0, 'out', 0)])),
    ).toEqual([[], [], ['error mismatch'], ['warning mismatch']]);
  });

  it('finds a pad that must be connected, a stream that is not sent, and a node with no sensor', () => {
    const format = sensor.pads[0].format;
    const links = [link('cam', 0, 'isp', 0), link('isp', 1, 'out', 0)];
    const isp = (more, ...pads) =>
      fakeSubdev({ name: 'isp', pads: [{ direction: 'sink', format }, {}, ...pads], ...more });
    expect(problems([sensor, isp({}, { direction: 'sink', mustConnect: true }), node('BA10')], links)).toEqual([
      'error unconnected-pad',
    ]);
    expect(problems([sensor, isp({ routes: [route(0, 1, 1, 0)] }), node('BA10')], links)).toEqual([
      'error unrouted-stream',
    ]);
    expect(problems([sensor, isp(), node('BA10')], [{ ...links[0], enabled: false }, links[1]])).toEqual([
      'error no-source',
    ]);
  });
});

describe('what a block accepts', () => {
  it('is an error in a check if it decodes', () => {
    const jpeg = { code: 'JPEG_1X8', width: 640, height: 480 };
    const decoder = block('b', { format: jpeg }, { converts: true, format: { ...jpeg, code: 'UYVY8_1X16' } });
    const board = rig(chain(fakeSubdev({ name: 'cam', pads: [{ format: jpeg }] }), decoder, capture()));
    expect(check(board)).toEqual([like({ severity: 'error', problem: 'impossible-conversion', fields: ['code'] })]);
  });
});

describe('a digital video receiver', () => {
  it('is a source in a dump, although it has a sink pad', () => {
    const dump = (flags) => `
      - entity 1: rx (2 pads, 1 link)
        type V4L2 subdev subtype Unknown flags 0
        device node name /dev/v4l-subdev0
        pad0: ${flags}
        pad1: Source
          [fmt:RGB888_1X24/1280x720 field:none]
          -> "out":0 [ENABLED,IMMUTABLE]
      - entity 4: out (1 pad, 1 link)
        type Node subtype V4L flags 0
        device node name /dev/video0
        pad0: Sink
          <- "rx":1 [ENABLED,IMMUTABLE]`;
    const problems = (flags) => check(rig(parseDevices(dump(flags))[0])).map(({ problem }) => problem);
    expect([problems('Sink'), problems('SINK,MUST_CONNECT')]).toEqual([['unknown-format'], ['no-source']]);
    expect(firstPlan(rig(parseDevices(dump('Sink'))[0]), out({})).path).toEqual(['rx', 'out']);
  });
});

it('a flip after a plan is a finding', () => {
  const board = rig(chain(imx219(), capture()));
  now(
    concat(
      setUp(board, out({})),
      board.subdev((cam) => cam.setControl('vertical_flip', 1)),
    ),
  );
  expect(check(board)).toEqual([
    like({ problem: 'stale-format', message: expect.stringContaining('now sends SGBRG10_1X10') }),
  ]);
});
