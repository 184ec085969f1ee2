import { applyPlan, checkPipeline, planPipeline, toDot, toMermaid } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, fakeVideoNode, vimc } from '@rx-v4l2/testing';
import { concat, first, merge, of, Subject, takeUntil, take } from 'rxjs';
import { all, errorOf, exactly, last, like, marbles, now, one } from '../../../test-support/observe';
import { enterState, states } from '../../../test-support/random';
import { bench, link, rig, route } from '../../../test-support/rigs';

const planFor = (device, request) => one(rig(device).media((media) => planPipeline(media, request).pipe(first())));
const fromB = { from: 'Sensor B', to: 'RGB/YUV Capture', constraints: { code: 'RGB3', ...exactly(320, 200) } };

const cases = {
  'a link switch on vimc': {
    device: vimc(),
    request: fromB,
    prepare: (media) =>
      concat(
        media.pad('Scaler', 0).setSelection('crop', { left: 8, top: 8, width: 64, height: 64 }),
        media.pad('Scaler', 1).setFormat({ code: 'RGB888_1X24', width: 100, height: 100 }),
      ),
    state: (media) => media.inspect(),
  },
  'a new route and a rate on the sensor bench': {
    device: bench(),
    request: {
      from: 'imx219 9-0010',
      to: { entity: 'bench router', pad: 2, stream: 1 },
      constraints: { ...exactly(640, 480), frameRate: { exact: 90 } },
    },
    prepare: (media) =>
      concat(
        media.subdev('imx219 9-0010').setControl('exposure', 3000),
        media.pad('bench router', 1).setFormat({ code: 'Y8_1X8', width: 8, height: 8 }),
      ),
    state: (media) =>
      concat(
        media.inspect(),
        ...['exposure', 'vertical_blanking'].map((key) => media.subdev('imx219 9-0010').getControl(key)),
      ),
  },
};

describe.each(Object.entries(cases))('applying %s', (_, { device, request, prepare, state }) => {
  const plan = planFor(device, request);

  /** Applies the plan with a rule on call number `index`. Gives what came of it, and whether the state is as it was. */
  function disturb(index, rule) {
    const board = rig(device);
    now(board.media(prepare));
    const before = now(board.media(state));
    const stop = new Subject();
    board.kernel.calls.length = 0;
    const remove = board.kernel.script({ skip: index, times: 1, ...rule(stop) });
    const outcome = {};
    board
      .media((media) => of(plan).pipe(applyPlan(media)))
      .pipe(takeUntil(stop))
      .subscribe({ next: () => (outcome.applied = true), error: (error) => (outcome.error = error) });
    remove();
    const calls = board.kernel.calls.filter(({ name }) => name !== 'close').length;
    expect(board.kernel.descriptors).toBe(0);
    return { ...outcome, calls, isAsBefore: JSON.stringify(now(board.media(state))) === JSON.stringify(before) };
  }

  const undisturbed = () => disturb(0, () => ({}));

  it('changes the state if nothing goes wrong', () => {
    expect(undisturbed()).toMatchObject({ applied: true, isAsBefore: false });
    expect(undisturbed().calls).toBeGreaterThan(40);
  });

  it.each(['EIO', 'EBUSY'])('leaves the state as it was after %s at any call', (error) => {
    for (let index = 0, { calls } = undisturbed(); index < calls; index++) {
      expect({ index, ...disturb(index, () => ({ error })) }).toMatchObject({
        index,
        isAsBefore: true,
        error: like({ code: error, leftChanged: [] }),
      });
    }
  });

  it('leaves the state as it was after an unsubscribe at any call', () => {
    for (let index = 0, { calls } = undisturbed(); index < calls; index++) {
      expect({ index, ...disturb(index, (stop) => ({ effect: () => stop.next() })) }).toEqual({
        index,
        isAsBefore: true,
        calls: expect.any(Number),
      });
    }
  });
});

describe('applyPlan', () => {
  const plan = planFor(vimc(), fromB);

  it(
    'emits once it has read back, and passes on errors and unsubscribes',
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const applying = (source) => {
        const board = rig(vimc());
        board.kernel.script({ name: 'MEDIA_IOC_SETUP_LINK', latency: 2 });
        return board.media((media) => source.pipe(applyPlan(media)));
      };
      const [whole, left] = [cold('-p--------p|', { p: plan }), cold('-p', { p: plan })];
      expectObservable(applying(whole)).toBe('-----(p|)', { p: plan });
      expectSubscriptions(whole.subscriptions).toBe('^----!');
      expectObservable(applying(cold('-#'))).toBe('-#');
      expectObservable(applying(left), '^-!').toBe('');
      expectSubscriptions(left.subscriptions).toBe('^-!');
    }),
  );

  it('moves on from a plan whose ACTIVE answer is not its TRY answer', () => {
    const adjust = ({ width }, { which }) => (which === 'active' && width === 1280 ? { width: 1276 } : {});
    const sensor = fakeSubdev({
      name: 'cam',
      pads: [{ formats: [{ code: 'Y8_1X8', sizes: ['320x240', '640x480', '1280x720'] }], adjust }],
    });
    const board = rig(
      fakeMedia({
        entities: [sensor, fakeVideoNode({ name: 'out', formats: [{ code: 'GREY' }] })],
        links: [link('cam', 0, 'out', 0)],
      }),
    );
    const settle = (width) =>
      board.media((media) => planPipeline(media, { to: 'out', constraints: { width } }).pipe(applyPlan(media)));
    expect(errorOf(settle({ exact: 1280 })).message).toContain(
      '"cam":0 took Y8_1X8 1280x720 in a trial, but gave Y8_1X8 1276x720',
    );
    expect(one(settle(1280)).result.width).toBe(640);
  });

  it('refuses a plan for another device before it changes anything', () => {
    const board = rig(bench());
    expect(errorOf(board.media((media) => of(plan).pipe(applyPlan(media)))).message).toContain(
      'There is no entity "Debayer A"',
    );
    expect(errorOf(board.media((media) => of({}).pipe(applyPlan(media)))).message).toContain('Expected a plan');
    expect(board.writes()).toEqual([]);
  });
});

describe('a media device', () => {
  it('row 25: changes only the enabled bit of a link', () => {
    const ends = link('a', 0, 'b', 0);
    const board = rig(
      fakeMedia({
        entities: [fakeSubdev({ name: 'a', pads: [{}] }), fakeVideoNode({ name: 'b' })],
        links: [{ ...ends, dynamic: true }],
      }),
    );
    now(board.media((media) => media.setLink({ ...ends, enabled: false })));
    expect(one(board.media((media) => media.topology())).links).toEqual([
      { ...ends, enabled: false, immutable: false, dynamic: true },
    ]);
  });

  it(
    'opens each node once, however many ask at the same time',
    marbles(({ flush }) => {
      const board = rig(vimc());
      board.kernel.script({ name: 'open', latency: 1 });
      board.media((media) => merge(media.pad('Scaler', 0).getFormat(), media.pad('Scaler', 1).getFormat())).subscribe();
      flush();
      expect(board.calls('open').map(({ path }) => path)).toEqual(['/dev/media0', '/dev/v4l-subdev5']);
      expect(board.calls('VIDIOC_SUBDEV_G_FMT')).toHaveLength(2);
    }),
  );

  it('lists the real entities for an unknown name, and says what kind an entity is', () => {
    expect(errorOf(rig(vimc()).media((media) => media.pad('Scalar', 0).codes())).message).toMatch(
      /no entity "Scalar".*"Scaler"/,
    );
    expect(errorOf(rig(vimc()).media((media) => media.videoNode('Scaler').codes())).message).toContain(
      'is a sub-device: use subdev() or pad()',
    );
  });

  it('reads a routing table longer than its first guess', () => {
    const routes = Array.from({ length: 40 }, (_, stream) => route(0, stream, 1, stream));
    expect(
      one(rig(fakeSubdev({ pads: [{ direction: 'sink' }, {}], routes })).subdev((router) => router.getRoutes())),
    ).toEqual(routes);
  });
});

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

  it('row 26: judges a node that cannot be asked by a table, and is sure only of Bayer order', () => {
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

describe('drawing', () => {
  const topology = one(rig(vimc()).media((media) => media.inspect()));
  const hostile = { ...topology, entities: [{ ...topology.entities[9], name: 'a"]; x|{<b>} `#&\\\n' }], links: [] };

  it('shows formats and marks only the bad links', () => {
    expect(toDot(topology)).toContain(
      'e5 [label="{{<p0> 0: SRGGB8_1X8 640x480}|Debayer A\\n/dev/v4l-subdev2|{<p1> 1: RGB888_1X24 640x480}}"',
    );
    expect(toDot(topology).match(/\S+ -> \S+(?=.*color=red)/g)).toEqual(['e1:p0:s -> e5:p0:n', 'e3:p0:s -> e8:p0:n']);
    expect(toMermaid(topology)).toContain('e1 ==>|"0 to 0: bad code"| e5');
    expect(toMermaid(topology).match(/linkStyle \d+/g)).toEqual(['linkStyle 0', 'linkStyle 2']);
  });

  it('keeps a hostile name as text', () => {
    expect(toDot(hostile)).toContain(String.raw`{a\"]; x\|\{\<b\>\} ${'`'}#&amp;\\\\u\{a\}\n`);
    expect(toMermaid(hostile)).toContain(
      'e28["a#34;#93;#59; x#124;#123;#60;b#62;#125; #96;#35;#38;#92;#92;u#123;a#125;<br>',
    );
  });
});
