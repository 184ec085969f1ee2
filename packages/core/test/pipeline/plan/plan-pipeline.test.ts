import { applyPlan, planPipeline } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, imx219, ov5640, usbWebcam, vimc } from '@rx-v4l2/testing';
import { concatMap, first, take } from 'rxjs';
import { all, errorOf, exactly, like, marbles, now, one, per, thrown } from '../../../../../test-support/observe';
import { requests, trueReasons } from '../../../../../test-support/random';
import { bench, block, capture, chain, link, rig, sensor } from '../../../../../test-support/rigs';
import { check, planFor, setUp } from '../../support/pipelines';

const rgb = { to: 'RGB/YUV Capture', constraints: { code: { exact: 'RGB3' }, ...exactly(640, 360) } };
const plans = (board, request, count = 1) =>
  now(board.media((media) => planPipeline(media, request).pipe(take(count))));
const apply = (board, request) => one(setUp(board, request));

describe('planPipeline', () => {
  it('changes nothing, not even the trials of its scope, and gives plain data', () => {
    const board = rig(vimc());
    const found = plans(board, rgb, 1000);
    expect(board.writes()).toEqual([]);
    expect(JSON.parse(JSON.stringify(found))).toEqual(found);
    const trial = board.media((media) =>
      planPipeline(media, rgb).pipe(
        first(),
        concatMap(() => media.pad('Sensor A', 0).getFormat({ which: 'try' })),
      ),
    );
    expect(one(trial)).toMatchObject({ code: 'RGB888_1X24', height: 480 });
    expect(found.map(({ linkChanges }) => linkChanges)).toEqual(found.map(({ linkChanges }) => linkChanges).sort());
    expect(new Set(found.map(({ path }) => path[0]))).toEqual(new Set(['Sensor A', 'Sensor B', 'RGB/YUV Input']));
  });

  it('plans and applies on vimc in at most 400 ioctls', () => {
    const board = rig(vimc());
    apply(board, rgb);
    expect(board.kernel.calls.filter(({ name }) => name.includes('IOC')).length).toBeLessThanOrEqual(400);
  });

  it(
    'emits when its trials end, fails with the driver, and closes its handles at an unsubscribe',
    marbles(({ expectObservable, flush }) => {
      const planning = (rule) => {
        const board = rig(chain(sensor('cam', '640x480'), capture()));
        board.kernel.script({ name: 'VIDIOC_TRY_FMT', latency: 2, ...rule });
        return {
          board,
          plans: board.media((media) => planPipeline(media, { to: 'out', constraints: { code: 'UYVY' } })),
        };
      };
      expectObservable(planning().plans).toBe('--(a|)', { a: like({ path: ['cam', 'out'] }) });
      expectObservable(planning({ error: 'EIO' }).plans).toBe('--#', undefined, like({ code: 'EIO' }));
      const early = planning();
      expectObservable(early.plans, '^!').toBe('');
      flush();
      expect(early.board.kernel.descriptors).toBe(0);
    }),
  );

  it('meets 100 random requests, or fails for a true reason', async () => {
    const board = rig(vimc(), { log: false });
    for (const request of requests(100)) {
      const reasons = trueReasons(request);
      if (reasons.length) expect(reasons).toContain(thrown(() => apply(board, request)).constraint);
      else
        expect(
          (
            await all(
              board.media((media) =>
                planPipeline(media, request).pipe(
                  applyPlan(media),
                  concatMap(() => media.videoNode(request.to).frames()),
                  take(1),
                ),
              ),
            )
          ).length,
        ).toBe(1);
    }
  });

  it('prefers no upscaling, then the same shape, then the least scaling', () => {
    const board = chain(
      sensor('cam', '320x180', '2592x1944', '3840x2160', '1920x1080'),
      block('scaler', {}, { scales: true }),
      capture(),
    );
    const starts = plans(rig(board), { to: 'out', constraints: exactly(1280, 720) }, 9).map(
      ({ steps }) => steps[0].format.width,
    );
    expect(starts).toEqual([1920, 3840, 2592, 320]);
  });

  it('scales by a compose rectangle, converts, and reaches a raw sensor’s rate', () => {
    const isp = block(
      'isp',
      { crops: true, scales: true },
      { converts: true, formats: [{ code: 'SRGGB10_1X10' }, { code: 'UYVY8_1X16' }] },
    );
    const board = rig(chain(imx219(), isp, capture()));
    const plan = apply(board, {
      to: 'out',
      constraints: { code: { exact: 'UYVY' }, ...exactly(800, 600), frameRate: { exact: 30 } },
    });
    expect(plan.steps.map((step) => step.target ?? step.type)).toEqual([
      'pad-format',
      'rate',
      'pad-format',
      'crop',
      'compose',
      'pad-format',
      'node-format',
    ]);
    expect(plan.steps[0].format.width).toBe(1640);
    expect(plan.result).toMatchObject({ code: 'UYVY', width: 800, interval: expect.anything() });
  });

  it('asks a scaler for a size that the node can store', () => {
    const board = chain(
      sensor('cam', '1920x1080'),
      block('scaler', {}, { scales: true }),
      capture('out', { align: 32 }),
    );
    expect(
      planFor(board, { to: 'out', constraints: { width: { min: 1000, max: 1100 }, height: 600 } }).result,
    ).toMatchObject({ width: 1056, height: 576 });
  });

  it('switches a multiplexer, whose trials show only the present input', () => {
    const mux = fakeSubdev({
      name: 'mux',
      function: 'vid-mux',
      pads: [{ direction: 'sink' }, { direction: 'sink' }, {}],
    });
    const links = [link('a', 0, 'mux', 0), link('b', 0, 'mux', 1, { enabled: false }), link('mux', 2, 'out', 0)];
    const plan = planFor(
      fakeMedia({ entities: [sensor('a', '640x480'), sensor('b', '1280x720'), mux, capture()], links }),
      { to: 'out', constraints: exactly(1280, 720) },
    );
    expect(plan).toMatchObject({ path: ['b', 'mux', 'out'], linkChanges: 2 });
    expect(plan.steps.slice(0, 2)).toMatchObject([
      { source: { entity: 'a' }, enabled: false },
      { source: { entity: 'b' }, enabled: true },
    ]);
  });

  it('does not send a sensor to a source pad that another input feeds', () => {
    const request = { from: 'ov5640 9-003c', to: { entity: 'bench router', pad: 2 }, constraints: exactly(640, 480) };
    expect(errorOf(rig(bench(), { streams: false }).media((media) => planPipeline(media, request))).message).toContain(
      'does not pass on',
    );
    expect(planFor(bench(), request).steps).toContainEqual(like({ entity: 'bench router', pad: 2, stream: 1 }));
  });

  it('cuts off a side branch that cannot take the format, if it can be cut', () => {
    const fussy = block('fussy', { formats: [{ code: 'UYVY8_1X16', sizes: ['320x240'] }] }, {});
    const board = (immutable) =>
      fakeMedia({
        entities: [sensor('cam', '640x480'), fussy, capture()],
        links: [link('cam', 0, 'out', 0), link('cam', 0, 'fussy', 0, { immutable })],
      });
    const request = { to: 'out', constraints: {} };
    expect(planFor(board(false), request)).toMatchObject({
      linkChanges: 1,
      steps: expect.arrayContaining([like({ sink: { entity: 'fussy', pad: 0 }, enabled: false })]),
    });
    expect(thrown(() => planFor(board(true), request)).message).toContain(
      'The side branch "cam":0 -> "fussy":0 cannot take UYVY8_1X16 640x480',
    );
  });

  it('plans through a node whose trials only mirror the active pipeline', () => {
    const mirror = capture('out', { adjust: (_, { which }) => (which === 'try' ? { width: 640, height: 480 } : {}) });
    expect(
      apply(rig(chain(sensor('cam', '640x480', '1280x720'), mirror)), { to: 'out', constraints: exactly(1280, 720) })
        .result.width,
    ).toBe(1280);
  });

  it('is bounded in a graph where everything links to everything', () => {
    const names = Array.from({ length: 14 }, (_, i) => `b${i}`);
    const links = names
      .flatMap((a) => [link('cam', 0, a, 0), link(a, 1, 'out', 0), ...names.map((b) => link(a, 1, b, 0))])
      .map((one) => ({ ...one, enabled: false }));
    const maze = fakeMedia({
      entities: [sensor('cam', '640x480'), ...names.map((name) => block(name)), capture()],
      links,
    });
    expect(planFor(maze, { to: 'out', constraints: {} }).path).toEqual(['cam', 'b0', 'out']);
    expect(thrown(() => planFor(maze, { to: 'out', constraints: exactly(2, 2) })).constraint).toBe('width');
  });

  it('prefers eight bits a channel from a node that converts', () => {
    const node = capture('out', { mediaCentric: true, formats: ['AR12', 'RGBP', 'YUYV'].map((code) => ({ code })) });
    expect(planFor(chain(imx219(), node), { to: 'out', constraints: {} }).result.code).toBe('YUYV');
  });

  it.each([
    ['input', { function: 'vid-if-bridge' }],
    ['a0000000.mipi_csi2_rx_subsystem', {}],
  ])('says that no sensor is there, and so does a check, if nothing feeds the bridge %s', (name, more) => {
    const board = rig(chain(block(name, {}, {}, more), capture()));
    expect(errorOf(setUp(board, { to: 'out', constraints: {} })).message).toMatch(
      new RegExp(`No sensor is there.* "${name}"`),
    );
    expect(check(board, 'out')).toMatchObject([{ severity: 'error', problem: 'no-source' }]);
  });

  it('takes an unfed block of no known kind for a test pattern', () => {
    expect(planFor(chain(block('a0010000.v_tpg'), capture()), { to: 'out', constraints: {} }).path).toHaveLength(2);
  });

  it("negotiates a webcam's node by itself", () => {
    expect(
      apply(rig(usbWebcam()), { to: 'USB Camera', constraints: { width: 1280, frameRate: 15 } }).result,
    ).toMatchObject({ code: 'MJPG', interval: per(15) });
  });

  it.each([
    [{ ...rgb, to: 'Capture' }, /no entity "Capture". The entities are: "Sensor A", "Sensor B", .*"Lens B"/],
    [{ ...rgb, from: 'sensor a' }, /no entity "sensor a"/],
    [{ ...rgb, to: 'Scaler' }, /no capture node.*"Raw Capture 0"/],
    [{ ...rgb, to: { entity: 'Scaler', pad: 0 } }, /no sub-device's source pad/],
    [{ ...rgb, to: { entity: 'Scaler', pad: 5 } }, /has no pad 5. Its pads are: 0 \(sink\), 1 \(source\)/],
    [
      { ...rgb, from: 'Sensor B', to: 'Raw Capture 0' },
      /No path leads from "Sensor B" to "Raw Capture 0". Its sources are: "Sensor A"/,
    ],
    [{ ...rgb, constraints: { code: 'RGB888_1X24' } }, /video node takes a pixel format/],
    [{ ...rgb, constraints: { frameRate: { min: 30 } } }, /does not tell its frame rate/],
    [{ to: 'Raw Capture 0', width: 640 }, /Unknown key "width"/],
  ])('explains bad request %#', (request, message) => {
    expect(thrown(() => planFor(vimc(), request)).message).toMatch(message);
  });
});

it('a refusal promises no rate for Bayer data that has only been listed', () => {
  const constraints = { code: { exact: 'RGGB' }, width: { min: 2000 }, frameRate: { min: 45 } };
  const board = rig(chain(ov5640(), capture('out', { formats: [{ code: 'RGGB' }] })));
  const { nearest, message } = errorOf(board.media((media) => planPipeline(media, { to: 'out', constraints })));
  expect(nearest).toEqual([{ code: 'RGGB', width: 2592, height: 1944 }]);
  expect(message).toContain('RGGB 2592x1944 at 15 fps');
});
