import { applyPlan, negotiate } from '@rx-v4l2/core';
import { fakeMedia, fakeSubdev } from '@rx-v4l2/testing';
import { concatMap, of } from 'rxjs';
import { errorOf, exactly, one, per } from '../../../../test-support/observe';
import { capture, chain, rig } from '../../../../test-support/rigs';
import { firstPlan, out, setUp, start } from '../support/pipelines';

describe('a digital video receiver', () => {
  const hdmi = (signal) =>
    fakeSubdev({ name: 'hdmi', function: 'vid-if-bridge', signal, pads: [{ formats: [{ code: 'UYVY8_1X16' }] }] });
  const hd = { width: 1280, height: 720, rate: 60 };
  const timings = (board) => one(board.media((media) => media.subdev('hdmi').getDvTimings()));

  it('is set to its signal, which decides the size and the rate', () => {
    const board = rig(chain(hdmi(hd), capture()));
    expect(errorOf(setUp(board, out(exactly(640, 480)))).nearest).toEqual([
      { code: 'UYVY', width: 1280, height: 720, interval: per(60) },
    ]);
    expect(timings(board).width).toBe(640);
    expect(one(setUp(board, out({ frameRate: { min: 50 } }))).result).toMatchObject({ width: 1280, interval: per(60) });
    start(board, 'out')();
  });

  it.each(['ENOLINK', 'ENOLCK', 'ERANGE'])('with %s has no signal, and says so', (code) => {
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
    const stored = firstPlan(board, out({}));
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
    const stored = firstPlan(board, { ...out({}), input: 'HDMI' });
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    const apply = board.media((media) => of(stored).pipe(applyPlan(media)));
    expect([errorOf(apply).leftChanged, input()]).toEqual([[], 'Composite']);
    expect(one(board.video((video) => video.setInput(1).pipe(concatMap(() => video.getDvTimings())))).width).toBe(640);
    expect([one(apply).result.width, input()]).toEqual([1280, 'HDMI']);
    expect(errorOf(setUp(board, { ...out({}), input: 'hdmi' })).message).toContain(
      'This node has: 0 "Composite", 1 "HDMI"',
    );
  });
});
