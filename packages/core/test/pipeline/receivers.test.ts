import { camera, toShellScript } from '@rx-v4l2/core';
import { first } from 'rxjs';
import { errorOf, failure, last, one } from '../../../../test-support/observe';
import { block, capture, chain, rig } from '../../../../test-support/rigs';
import { fakeSubdev } from '@rx-v4l2/testing';
import { check, firstPlan, out, setUp, start } from '../support/pipelines';
import { channelledReceiver } from '../support/receivers';

const boardWith = (options) => rig(channelledReceiver(options), { streams: false });
const enabledSinks = (board) =>
  one(board.media((media) => media.topology())).links.flatMap(({ enabled, sink }) => (enabled ? sink.entity : []));
const switchOn = (board, source, pad, sink) =>
  one(
    board.media((media) =>
      media.setLink({ source: { entity: source, pad }, sink: { entity: sink, pad: 0 }, enabled: true }),
    ),
  );
const silence = (board) => failure(board.media((media) => media.videoNode('out').frames({ timeout: 100 })));

describe('a driver that waits for every linked node', () => {
  it('gives camera() frames after another program has left its links on', async () => {
    const board = boardWith({ used: true });
    const { format } = await last(camera({}, { kernel: board.kernel, timeout: 2000 }).pipe(first()));
    expect([format.code, enabledSinks(board)]).toEqual(['pRAA', ['receiver', 'receiver', 'out']]);
  });

  it('gets a plan that still holds if those links are switched on later', () => {
    const plan = firstPlan(boardWith(), out({}));
    const off = plan.steps.flatMap(({ enabled, sink }) => (enabled === false ? sink.entity : []));
    expect([off, plan.linkChanges]).toEqual([['isp', 'embedded', 'processed', 'isp'], 1]);
    expect(toShellScript(plan)).toContain('"isp":2 -> "processed":0 [0]');
  });

  it('has the idle nodes named by a check and by the time-out', async () => {
    const board = boardWith();
    one(setUp(board, out({})));
    expect([check(board, 'out'), check(board)]).toEqual([[], []]);
    switchOn(board, 'receiver', 4, 'embedded');
    expect(check(board, 'out')).toMatchObject([
      { severity: 'error', problem: 'idle-node', sink: { entity: 'embedded' } },
    ]);
    expect(check(board).map(({ severity }) => severity)).toEqual(['warning', 'warning']);
    expect((await silence(board)).message).toMatch(/This driver sends nothing until .* off: "embedded"\./);
  });

  it('has them named by the time-out even if it is in no table', async () => {
    const board = boardWith({ driver: 'unheard-of' });
    one(setUp(board, out({})));
    switchOn(board, 'receiver', 4, 'embedded');
    expect((await silence(board)).message).toMatch(/Some drivers send nothing until .* off: "embedded"\./);
  });

  it('gets no plan through a block that needs settings for each frame', () => {
    expect(errorOf(setUp(boardWith({ used: true }), { to: 'processed', constraints: {} })).message).toContain(
      '"isp" gives no picture unless a program sends it settings',
    );
  });
});

describe("a sensor's second link", () => {
  it('has its format carried across, by a plan and by its script', () => {
    const board = boardWith();
    const plan = one(setUp(board, out({})));
    start(board, 'out')();
    expect(toShellScript(plan)).toMatch(/--set-subdev-fmt pad=1,code=0x7002,width=2880,height=1/);
  });

  it('is blamed when the stream does not start', () => {
    const board = boardWith();
    one(setUp(board, out({})));
    one(board.media((media) => media.pad('receiver', 1).setFormat({ code: 0x7002, width: 16, height: 1 })));
    expect(errorOf(board.media((media) => media.videoNode('out').frames())).findings).toMatchObject([
      { severity: 'error', sink: { entity: 'receiver', pad: 1 }, fields: ['width'] },
    ]);
  });
});

describe('a receiver that pads raw samples to 16 bits', () => {
  const wide = out({ code: { exact: 'RG16' } });

  it('is used when that is asked for, and passes the check', () => {
    const board = boardWith();
    expect([one(setUp(board, wide)).result.code, check(board, 'out')]).toEqual(['RG16', []]);
    start(board, 'out')();
    expect(one(setUp(board, out({}))).result.code).toBe('pRAA');
  });

  it('is not believed if it would as soon change the pattern, nor imagined where there is none', () => {
    const cam = fakeSubdev({ name: 'cam', pads: [{ formats: [{ code: 'SRGGB10_1X10', sizes: ['64x48'] }] }] });
    const lax = block('lax', {}, { converts: true }, { function: 'vid-if-bridge' });
    const node = capture('out', { formats: [{ code: 'RG10' }, { code: 'RG16' }] });
    for (const board of [rig(chain(cam, lax, node)), boardWith({ widens: false })])
      expect(errorOf(setUp(board, wide)).constraint).toBe('code');
  });
});
