import { applyPlan, negotiate, toShellScript } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev, fakeVideoNode, parseDevices, recordSnapshot } from '@rx-v4l2/testing';
import { of } from 'rxjs';
import { errorOf, exactly, last, one, per } from '../../../../test-support/observe';
import { capture, chain, rig } from '../../../../test-support/rigs';
import { firstFormat } from '../camera/support';
import { firstPlan, out, setUp, start } from '../support/pipelines';

const formats = [{ code: 'YUYV', sizes: ['720x480'] }];
const card = (tvStandard, tvSignal) => rig(fakeVideoNode({ formats, tvStandard, tvSignal }));
const cardStandard = (board) => one(board.video((video) => video.getTvStandard()));

describe('an analogue capture card', () => {
  it.each([
    ['PAL', 'PAL', 576],
    [['PAL', 'SECAM', 'PAL-N'], 'PAL', 576],
    [['NTSC', 'PAL-M', 'PAL-60'], 'PAL-M', 480],
    [['NTSC', 'PAL'], 'PAL-M', 480],
    [null, 'PAL-M', 480],
    [undefined, 'PAL-M', 480],
  ])('that is set to PAL-M and detects %j ends at %s', async (seen, standard, height) => {
    const board = card('PAL-M', seen);
    expect(await firstFormat(board.kernel, {})).toMatch(`YUYV 720x${height}`);
    expect(cardStandard(board)).toBe(standard);
  });

  it('keeps its standard after a dry run and after a refusal', () => {
    const board = card('NTSC', 'PAL');
    expect(one(board.video((video) => negotiate(video, {}, { dryRun: true }))).height).toBe(576);
    expect(errorOf(board.video((video) => negotiate(video, exactly(8, 8)))).leftChanged).toEqual([]);
    expect(cardStandard(board)).toBe('NTSC');
  });

  it('is queried and set by hand, and refuses a standard that there is not', () => {
    const board = card('NTSC', ['SECAM', 'PAL']);
    expect(one(board.video((video) => video.queryTvStandards()))).toEqual(['PAL', 'SECAM']);
    expect(one(board.video((video) => video.setTvStandard('SECAM')))).toBe('SECAM');
    expect(errorOf(board.video((video) => video.setTvStandard('pal'))).message).toMatch(/TV standard must be.*PAL/);
    expect(errorOf(card('PAL', null).video((video) => video.queryTvStandards())).kind).toBe('no-signal');
  });

  it("gets its input and that input's standard back when a plan fails", () => {
    const inputs = [{ name: 'Camera' }, { name: 'Composite', formats, tvStandard: 'NTSC', tvSignal: 'PAL' }];
    const board = rig(fakeMedia({ entities: [capture('out', { inputs })] }));
    const plan = firstPlan(board, { ...out({}), input: 'Composite' });
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    expect(errorOf(board.media((media) => of(plan).pipe(applyPlan(media)))).leftChanged).toEqual([]);
    expect(errorOf(board.video((video) => video.getTvStandard())).kind).toBe('unsupported');
    one(board.video((video) => video.setInput(1)));
    expect(cardStandard(board)).toBe('NTSC');
  });
});

describe('an analogue decoder on a board', () => {
  const format = { code: 'UYVY8_1X16', width: 720, height: 480 };
  const pads = [{ format, formats: [{ code: format.code, sizes: ['720x480'] }] }];
  const boardSeeing = (tvSignal) =>
    rig(chain(fakeSubdev({ name: 'decoder', tvStandard: 'NTSC', tvSignal, pads }), capture()));
  const standard = (board) => one(board.subdev((decoder) => decoder.getTvStandard()));

  it('is planned for at the standard that it sees, which applying then sets', () => {
    const board = boardSeeing('PAL');
    const plan = firstPlan(board, out({}));
    expect([plan.result, board.writes()]).toMatchObject([{ height: 576, interval: per(25) }, []]);
    expect(toShellScript(plan)).toContain('--set-standard=pal');
    expect(one(setUp(board, out({ frameRate: { exact: 25 } }))).result.height).toBe(576);
    expect(standard(board)).toBe('PAL');
    start(board, 'out')();
  });

  it('gets its standard back after a failure, and refuses a plan for another signal', () => {
    let seen = 'PAL';
    const board = boardSeeing(() => seen);
    const plan = firstPlan(board, out({}));
    const apply = board.media((media) => of(plan).pipe(applyPlan(media)));
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    expect([errorOf(apply).leftChanged, standard(board)]).toEqual([[], 'NTSC']);
    seen = 'NTSC';
    expect(errorOf(apply).message).toContain('is now NTSC, not PAL');
  });

  it('plans the same from its snapshot', async () => {
    const { kernel } = boardSeeing('PAL');
    const [replayed] = parseDevices(await last(recordSnapshot('/dev/media0', { kernel })));
    expect(one(setUp(rig(replayed), out({}))).result).toMatchObject({ height: 576, interval: per(25) });
  });
});
