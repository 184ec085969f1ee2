// Plans for drivers whose TRY calls mean nothing, and whose ACTIVE calls work.
import { toShellScript } from '@rx-v4l2/core';
import { fakeKernel, fakeMedia, fakeSubdev, loadDevices, parseDevices, recordSnapshot } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { catchError, EMPTY } from 'rxjs';
import { abilities } from '../../../../test-support/boards/abilities';
import { expectMet, randomRequests, rowsOf, trueReason } from '../../../../test-support/boards/requests';
import { errorOf, exactly, last, now, one } from '../../../../test-support/observe';
import { block, capture, chain, link, rig, sensor } from '../../../../test-support/rigs';
import { firstPlan, out, setUp, start } from '../support/pipelines';

const KINDS = ['trials-fail', 'trials-give-zeros', 'trials-give-active', 'trials-echo', 'trials-do-not-follow'];
const stateOf = (board) => one(board.media((media) => media.inspect()));

function withBrokenTrials(device, name, kind) {
  const broken = (endpoint) => ({ ...endpoint, quirks: [...(endpoint.quirks ?? []), kind] });
  const brokenPad = (pad) => ({
    ...broken(pad),
    streams: Object.fromEntries(Object.entries(pad.streams ?? {}).map(([number, stream]) => [number, broken(stream)])),
  });
  const change = (entity) =>
    entity.type === 'video' ? broken(entity) : { ...entity, pads: entity.pads.map(brokenPad) };
  return { ...device, entities: device.entities.map((entity) => (entity.name === name ? change(entity) : entity)) };
}

const cam = sensor('cam', '640x480', '1280x720');
const plain = chain(cam, block('bridge'), capture());

describe.each(KINDS)('with %s', (kind) => {
  it.each(kind === 'trials-do-not-follow' ? ['bridge'] : ['cam', 'bridge', 'out'])(
    'at %s, a plan is assumed, says so, and streams',
    (name) => {
      const board = rig(withBrokenTrials(plain, name, kind));
      const plan = firstPlan(board, out(exactly(1280, 720)));
      expect([plan.assumed, board.writes()]).toEqual([true, []]);
      expect(toShellScript(plan)).toContain(`# The driver's trials show nothing of "${name}"`);
      expect(one(setUp(board, out(exactly(1280, 720)))).result).toMatchObject({ code: 'UYVY', width: 1280 });
      start(board, 'out')();
    },
  );
});

it('assumes nothing where trials work, or truly refuse', () => {
  expect(firstPlan(rig(plain), out({})).assumed).toBeUndefined();
  const fussy = block('fussy', { formats: [{ code: 'UYVY8_1X16', sizes: ['640x480'] }] }, {});
  const board = rig(chain(cam, fussy, capture()));
  expect(errorOf(setUp(board, out(exactly(1280, 720)))).message).not.toContain('trials show nothing');
  expect(board.writes()).toEqual([]);
});

it('prefers a proven plan only if it is as near to the request', () => {
  const off = { enabled: false };
  const device = fakeMedia({
    entities: [sensor('a', '640x480', '1280x720'), sensor('b', '640x480'), capture()],
    links: [link('a', 0, 'out', 0, off), link('b', 0, 'out', 0, off)],
  });
  const sourceFor = (width) => firstPlan(rig(withBrokenTrials(device, 'a', 'trials-fail')), out({ width })).path[0];
  expect([sourceFor(640), sourceFor(1280)]).toEqual(['b', 'a']);
});

describe('a block that trims a border which its trials hide', () => {
  const adjust = (_, { sink }) => ({ width: sink.width - 16, height: sink.height - 8 });
  const device = withBrokenTrials(
    chain(cam, block('isp', {}, { adjust }), block('after'), capture()),
    'isp',
    'trials-fail',
  );

  it('has what it really chose carried downstream', () => {
    const board = rig(device);
    expect(one(setUp(board, out({ width: 1280 }))).result).toMatchObject({ width: 1264, height: 712 });
    start(board, 'out')();
  });

  it('is held to the request, and put back', () => {
    const board = rig(device);
    const before = stateOf(board);
    expect(errorOf(setUp(board, out(exactly(1280, 720)))).message).toMatch(
      /Nearest: UYVY 1264x712.*trials show nothing of "isp"/,
    );
    expect(stateOf(board)).toEqual(before);
  });
});

it('takes a block that converts to go on doing so', () => {
  const raw = fakeSubdev({
    name: 'cam',
    pads: [{ formats: [{ code: 'SRGGB10_1X10', sizes: ['640x480', '1280x720'] }] }],
  });
  const first = (code) => ({ format: { code, width: 640, height: 480 } });
  const isp = block('isp', first('SRGGB10_1X10'), { converts: true, ...first('UYVY8_1X16') });
  const board = rig(withBrokenTrials(chain(raw, isp, capture()), 'isp', 'trials-give-zeros'));
  expect(one(setUp(board, out({ width: 1280 }))).result).toMatchObject({ code: 'UYVY', width: 1280 });
});

it.each([
  ['bridge', 'trials-do-not-follow'],
  ['cam', 'trials-echo'],
])('plans on a snapshot as on the device, if %s has %s', async (name, kind) => {
  const device = withBrokenTrials(plain, name, kind);
  const copy = rig(parseDevices(await last(recordSnapshot('/dev/media0', { kernel: fakeKernel([device]) })))[0]);
  const request = out(exactly(1280, 720));
  expect(firstPlan(copy, request).steps).toEqual(firstPlan(rig(device), request).steps);
  expect(one(setUp(copy, request))).toMatchObject({ assumed: true, result: { width: 1280 } });
});

describe.each(Object.keys(abilities))('on %s', (name) => {
  it('a request still streams, or is refused for that reason with nothing changed, whichever trials are broken', () => {
    const [device] = loadDevices(`packages/testing/test/fixtures/boards/${name}.snapshot.json`);
    const possible = randomRequests(name, 40, 3).filter((one) => trueReason(rowsOf(name, false), one) === undefined);
    let streamed = 0;
    const property = fc.property(
      fc.constantFrom(...possible),
      fc.nat(),
      fc.constantFrom(...KINDS),
      (request, place, kind) => {
        // A snapshot only estimates a raw sensor's rates, so it may refuse what its board can do.
        const [whole] = now(setUp(rig(device, { log: false }), request).pipe(catchError(() => EMPTY)));
        fc.pre(whole !== undefined);
        const { path } = whole;
        // Those on the path count twice, so that a large board does not mostly break what nobody uses.
        const names = [...path, ...path, ...device.entities.map((entity) => entity.name)];
        const board = rig(withBrokenTrials(device, names[place % names.length], kind), { log: false });
        const before = stateOf(board);
        let plan;
        try {
          plan = one(setUp(board, request));
        } catch (error) {
          expect(error.message).toContain('trials show nothing');
          expect(stateOf(board)).toEqual(before);
          return;
        }
        expectMet(request, plan.result);
        const { code, width, height } = plan.result;
        expect(one(board.media((media) => media.videoNode(request.to).getFormat()))).toMatchObject({
          code,
          width,
          height,
        });
        expect(
          rowsOf(name, false)
            .filter(({ from, to }) => from === plan.path[0] && to === request.to)
            .flatMap(({ codes }) => codes),
        ).toContain(code);
        start(board, request.to)();
        streamed++;
      },
    );
    fc.assert(property, { seed: 64, numRuns: 6, endOnFailure: true });
    expect(streamed).toBeGreaterThan(0);
  });
});
