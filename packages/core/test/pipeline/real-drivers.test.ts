// Rows 29 to 43 of docs/drivers.md, each on the least fake that shows it.
import { applyPlan, checkPipeline, negotiate, planPipeline, toShellScript } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, imx219, ov5640, parseDevices, vimc } from '@rx-v4l2/testing';
import { concat, concatMap, first, NEVER, of } from 'rxjs';
import { errorOf, exactly, like, now, one, per } from '../../../../test-support/observe';
import { block, capture, chain, link, rig, route, sensor } from '../../../../test-support/rigs';

const plan = (board, request) => one(board.media((media) => planPipeline(media, request).pipe(first())));
const setUp = (board, request) => board.media((media) => planPipeline(media, request).pipe(applyPlan(media)));
const out = (constraints) => ({ to: 'out', constraints });
const check = (board, to) => one(board.media((media) => checkPipeline(media, { to })));
const rectangles = ({ steps }) =>
  steps.flatMap(({ entity, pad, target, rectangle: r }) =>
    r ? `${entity}:${pad} ${target} ${r.left},${r.top} ${r.width}x${r.height}` : [],
  );

/** Starts a node, and gives the way to stop it. It throws if STREAMON fails. */
function start(board, name) {
  let failure;
  const subscription = board
    .media((media) => media.videoNode(name).frames())
    .subscribe({ error: (error) => (failure = error) });
  if (failure) throw failure;
  return () => subscription.unsubscribe();
}

describe('framing', () => {
  const cam = sensor('cam', '1280x720');

  it.each([
    ['before a scaler', [{ crops: true }, { scales: true }], ['b:0 crop 280,0 720x720']],
    ['after a scaler', [{ scales: true }, { crops: true }], ['b:0 compose 0,0 640x360', 'b:1 crop 140,0 360x360']],
    ['with no scaler', [{}, { crops: true }], ['b:1 crop 460,180 360x360']],
  ])('crops in the centre %s', (_, pads, expected) => {
    const board = rig(chain(cam, block('b', ...pads), capture()));
    expect(rectangles(one(setUp(board, out(exactly(360, 360)))))).toEqual(expected);
    start(board, 'out')();
  });

  it('stretches only where nothing can crop, and then takes a mode of the right shape if there is one', () => {
    const modeFor = (...sizes) =>
      plan(rig(chain(sensor('cam', ...sizes), block('b', {}, { scales: true }), capture())), out(exactly(400, 300)))
        .steps[0].format.width;
    expect([modeFor('1280x720'), modeFor('1280x720', '2048x1536')]).toEqual([1280, 2048]);
  });

  it('crops to twice the size for a scaler that can only halve', () => {
    const adjustSelection = (answer, { target, request, incoming }) => {
      const divisor = target === 'compose' && request.width <= incoming.width / 2 ? 2 : 1;
      return target === 'crop'
        ? answer
        : { ...answer, width: incoming.width / divisor, height: incoming.height / divisor };
    };
    const board = rig(chain(cam, block('b', { crops: true, scales: true, adjustSelection }, {}), capture()));
    expect(rectangles(one(setUp(board, out(exactly(600, 300)))))).toEqual([
      'b:0 crop 40,60 1200x600',
      'b:0 compose 0,0 600x300',
    ]);
  });

  it.each([
    ['scales', { crops: true, scales: true }, ['out:0 crop 280,0 720x720', 'out:0 compose 0,0 360x360']],
    ['crops', { crops: true }, ['out:0 crop 460,180 360x360']],
  ])('row 38: uses a video node that %s', (_, more, expected) => {
    const board = rig(chain(cam, capture('out', more)));
    const applied = one(setUp(board, out(exactly(360, 360))));
    expect([rectangles(applied), check(board)]).toEqual([expected, []]);
    expect(toShellScript(applied)).toContain('--set-selection=target=crop,left=');
    start(board, 'out')();
  });

  it('row 38: uses a node that converts without being media-centric, but only for what no sensor code explains', () => {
    const formats = ['UYVY', 'NV12', 'RGB3', 'RG10'].map((code) => ({ code }));
    const bridge = (...codes) => block('b', { formats: codes.map((code) => ({ code })) }, {});
    const codesWith = (b) =>
      errorOf(setUp(rig(chain(cam, b, capture('out', { formats }))), out({ code: { exact: 'H264' } }))).nearest.map(
        ({ code }) => code,
      );
    expect(codesWith(bridge('UYVY8_1X16', 'RGB888_1X24'))).toEqual(['UYVY', 'NV12']);
    expect(codesWith(bridge('UYVY8_1X16'))).toEqual(['UYVY', 'NV12', 'RGB3']);
  });

  it('row 31: scales Bayer data inside a sensor, and nowhere else', () => {
    const result = (name) => {
      const board = rig(chain(imx219(), block(name, { scales: true }, {}), capture()));
      return plan(board, out({ width: 1000, height: 750 })).result.width;
    };
    expect([result('imx219 binner 9-0010'), result('scaler')]).toEqual([1000, 640]);
  });

  it('says what part of the sensor it shows, once the driver tells', () => {
    const board = rig(chain(ov5640(), capture()));
    expect(plan(board, out(exactly(1920, 1080))).fieldOfView).toBeUndefined();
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

  it('row 30: is believed only if it refuses the impossible, or is there to convert', () => {
    expect(offered(codes.slice(0, 2))).toEqual(['UYVY', 'RGBP']);
    expect(offered(codes)).toEqual(['UYVY']);
    expect(offered(codes.slice(0, 2), 'vid-if-bridge')).toEqual(['UYVY']);
    expect(offered(codes, 'proc-video-isp')).toEqual(['UYVY', 'RGBP']);
    expect(offered(codes, 'proc-video-encoder')).toEqual(['UYVY', 'RGBP', 'JPEG']);
  });

  it('row 30: is an error in a check if it decodes', () => {
    const jpeg = { code: 'JPEG_1X8', width: 640, height: 480 };
    const decoder = block('b', { format: jpeg }, { converts: true, format: { ...jpeg, code: 'UYVY8_1X16' } });
    const board = rig(chain(fakeSubdev({ name: 'cam', pads: [{ format: jpeg }] }), decoder, capture()));
    expect(check(board)).toEqual([like({ severity: 'error', problem: 'impossible-conversion', fields: ['code'] })]);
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

  it('rows 32 and 33: are found by trials, and bound both a plan and a check', () => {
    const board = rig(device, { streams: false });
    expect(errorOf(setUp(board, { from: 'b', ...out({}) })).message).toMatch(/route is fixed.*Its sources are: "a"\./);
    expect(one(setUp(board, out({ width: 320 }))).path).toEqual(['a', 'crossbar', 'out']);
    expect([check(board, 'out'), check(board, 'other').map(({ severity }) => severity)]).toEqual([[], ['error']]);
    start(board, 'out')();
  });
});

describe('a source pad with two links', () => {
  const device = (exclusive) =>
    fakeMedia({
      entities: [sensor('cam', '640x480'), block('b', {}, { exclusive }), capture(), capture('other')],
      links: [link('cam', 0, 'b', 0), link('b', 1, 'other', 0), link('b', 1, 'out', 0, { enabled: false })],
    });
  const enabled = (board) => one(board.media((media) => media.topology())).links.map((one) => one.enabled);

  it.each([
    [true, [true, false, true], 2],
    [false, [true, true, true], 1],
  ])('row 39: loses the other only if it takes one at a time (%p)', (exclusive, states, linkChanges) => {
    const board = rig(device(exclusive));
    expect(one(setUp(board, out({})))).toMatchObject({ linkChanges });
    expect(enabled(board)).toEqual(states);
  });

  it('row 39: gets it back if the plan then fails', () => {
    const board = rig(device(true));
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    expect(errorOf(setUp(board, out({})))).toMatchObject({ code: 'EIO', leftChanged: [] });
    expect(enabled(board)).toEqual([true, true, false]);
  });

  it('row 39: is passed by for the next path, if the other link is fixed', () => {
    const off = { enabled: false };
    const board = rig(
      fakeMedia({
        entities: [
          sensor('cam', '640x480'),
          block('b', {}, { exclusive: true }),
          block('c'),
          capture(),
          capture('other'),
        ],
        links: [
          link('cam', 0, 'b', 0),
          link('b', 1, 'other', 0, { immutable: true }),
          link('b', 1, 'out', 0, off),
          link('cam', 0, 'c', 0, off),
          link('c', 1, 'out', 0, off),
        ],
      }),
    );
    expect(one(setUp(board, out({}))).path).toEqual(['cam', 'c', 'out']);
  });
});

describe('a pipeline that is streaming', () => {
  const lax = { quirks: ['settable-while-streaming'] };
  const cam = sensor('cam', '640x480', '1280x720');
  const scaler = (name) => block(name, { crops: true }, { scales: true });
  const device = fakeMedia({
    entities: [
      { ...cam, pads: [{ ...cam.pads[0], ...lax }] },
      scaler('s'),
      scaler('t'),
      capture('out', { clock: NEVER }),
      capture('other', { clock: NEVER }),
    ],
    links: [link('cam', 0, 's', 0), link('cam', 0, 't', 0), link('s', 1, 'out', 0), link('t', 1, 'other', 0)],
  });
  const running = () => {
    const board = rig(device);
    now(setUp(board, { to: 'other', constraints: exactly(1280, 720) }));
    const stop = start(board, 'other');
    board.kernel.calls.length = 0;
    return { board, stop };
  };

  it('is joined without a write to the running part, which a script leaves out too', () => {
    const { board, stop } = running();
    const joined = one(setUp(board, out(exactly(640, 480))));
    expect(new Set(board.writes().map(({ path }) => path))).toEqual(new Set(['/dev/v4l-subdev1', '/dev/video0']));
    expect(rectangles(joined)).toEqual(['s:0 crop 160,0 960x720']);
    expect(toShellScript(joined)).not.toContain(`-V '"cam"`);
    start(board, 'out')();
    stop();
  });

  it('is never changed, even where the driver would allow it', () => {
    const stored = plan(rig(device), out(exactly(640, 480)));
    const { board, stop } = running();
    const error = errorOf(board.media((media) => of(stored).pipe(applyPlan(media))));
    expect([error.kind, board.writes()]).toEqual(['busy', []]);
    expect(error.message).toContain('"cam":0: apply: EBUSY. "other" is streaming');
    stop();
  });

  it('keeps what an earlier request set up for another node', () => {
    const board = rig(device);
    now(concat(setUp(board, { to: 'other', constraints: exactly(320, 320) }), setUp(board, out(exactly(1280, 720)))));
    expect(one(board.media((media) => media.videoNode('other').getFormat()))).toMatchObject({
      width: 320,
      height: 320,
    });
    expect(one(board.media((media) => media.pad('t', 0).getSelection('crop')))).toMatchObject({
      left: 280,
      width: 720,
    });
  });
});

describe('a digital video receiver', () => {
  const hdmi = (signal) =>
    fakeSubdev({ name: 'hdmi', function: 'vid-if-bridge', signal, pads: [{ formats: [{ code: 'UYVY8_1X16' }] }] });
  const hd = { width: 1280, height: 720, rate: 60 };
  const timings = (board) => one(board.media((media) => media.subdev('hdmi').getDvTimings()));

  it('row 35: is set to its signal, which decides the size and the rate', () => {
    const board = rig(chain(hdmi(hd), capture()));
    expect(errorOf(setUp(board, out(exactly(640, 480)))).nearest).toEqual([
      { code: 'UYVY', width: 1280, height: 720, interval: per(60) },
    ]);
    expect(timings(board).width).toBe(640);
    expect(one(setUp(board, out({ frameRate: { min: 50 } }))).result).toMatchObject({ width: 1280, interval: per(60) });
    start(board, 'out')();
  });

  it.each(['ENOLINK', 'ENOLCK', 'ERANGE'])('row 35: with %s has no signal, and says so', (code) => {
    const board = rig(chain(hdmi(code), capture()));
    for (const attempt of [setUp(board, out({})), board.pad((pad) => negotiate(pad, {}))])
      expect(errorOf(attempt)).toMatchObject({
        kind: 'no-signal',
        code,
        message: expect.stringContaining('no signal'),
      });
  });

  it('gets its timings back after a failure, and refuses a plan for a signal that has gone', () => {
    let signal = hd;
    const board = rig(
      chain(
        hdmi(() => signal),
        capture(),
      ),
    );
    const stored = plan(board, out({}));
    const remove = board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    expect(errorOf(setUp(board, out({})))).toMatchObject({ code: 'EIO', leftChanged: [] });
    expect(errorOf(board.pad((pad) => negotiate(pad, { width: { exact: 8 } }))).constraint).toBe('width');
    expect(one(board.pad((pad) => negotiate(pad, {}, { dryRun: true }))).width).toBe(1280);
    remove();
    signal = { width: 1920, height: 1080, rate: 30 };
    expect(errorOf(board.media((media) => of(stored).pipe(applyPlan(media)))).message).toContain(
      'is now 1920x1080 at 30 fps',
    );
    expect(timings(board).width).toBe(640);
  });

  it('on a capture card is one of several inputs', () => {
    const card = capture('out', { inputs: [{ name: 'Composite' }, { name: 'HDMI', signal: hd }] });
    const board = rig(fakeMedia({ entities: [card] }));
    const input = () => one(board.video((video) => video.getInput())).name;
    const stored = plan(board, { ...out({}), input: 'HDMI' });
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    const apply = board.media((media) => of(stored).pipe(applyPlan(media)));
    expect([errorOf(apply).leftChanged, input()]).toEqual([[], 'Composite']);
    expect(one(board.video((video) => video.setInput(1).pipe(concatMap(() => video.getDvTimings())))).width).toBe(640);
    expect([one(apply).result.width, input()]).toEqual([1280, 'HDMI']);
    expect(errorOf(setUp(board, { ...out({}), input: 'hdmi' })).message).toContain(
      'This node has: 0 "Composite", 1 "HDMI"',
    );
  });

  it('row 41: is a source in a dump, although it has a sink pad', () => {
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
    expect(plan(rig(parseDevices(dump('Sink'))[0]), out({})).path).toEqual(['rx', 'out']);
  });
});

it('row 40: an EINVAL from STREAMON gets the findings, if there are any', () => {
  const board = rig(chain(sensor('cam', '320x240'), capture('out', { quirks: ['einval-for-links'] })));
  expect(() => start(board, 'out')).toThrow(
    like({ kind: 'broken-pipeline', code: 'EINVAL', findings: [like({ fields: ['width', 'height'] })] }),
  );
  now(setUp(board, out({})));
  board.kernel.script({ name: 'VIDIOC_STREAMON', error: 'EINVAL' });
  expect(() => start(board, 'out')).toThrow(like({ kind: 'invalid-argument' }));
});

it('row 43: a flip after a plan is a finding', () => {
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

it("takes a node's path, or a link to it, for an entity's name", () => {
  const board = rig(vimc());
  const { node } = board.kernel;
  board.kernel.node = (path) => node.call(board.kernel, path === '/dev/v4l/by-path/camera' ? '/dev/video2' : path);
  const to = '/dev/v4l/by-path/camera';
  expect(one(setUp(board, { from: '/dev/v4l-subdev1', to, constraints: {} })).path).toEqual([
    'Sensor B',
    'Debayer B',
    'Scaler',
    'RGB/YUV Capture',
  ]);
  expect([
    check(board, to),
    plan(board, { to: { entity: '/dev/v4l-subdev5', pad: 1 }, constraints: {} }).path.at(-1),
  ]).toEqual([[], 'Scaler']);
  const ends = link('/dev/v4l-subdev3', 1, '/dev/v4l-subdev5', 0);
  expect(one(board.media((media) => media.setLink({ ...ends, enabled: false }))).sink.entity).toBe('Scaler');
  expect(one(board.media((media) => media.pad('/dev/v4l-subdev5', 0).getFormat())).code).toBe('RGB888_1X24');
  expect(errorOf(board.media((media) => media.videoNode('/dev/video9').info())).message).toContain(
    'no entity "/dev/video9"',
  );
});
