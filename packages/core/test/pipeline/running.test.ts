import { applyPlan, toShellScript } from '@rx-v4l2/core';
import { fakeMedia } from '@rx-v4l2/testing';
import { concat, NEVER, of } from 'rxjs';
import { errorOf, exactly, now, one } from '../../../../test-support/observe';
import { block, capture, link, rig, sensor } from '../../../../test-support/rigs';
import { firstPlan, out, rectangles, setUp, start } from '../support/pipelines';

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
    const stored = firstPlan(rig(device), out(exactly(640, 480)));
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
