import { applyPlan, planPipeline } from '@rx-v4l2/core';
import { ioctls } from '@rx-v4l2/ioctl';
import { fakeMedia, fakeSubdev, fakeVideoNode, vimc } from '@rx-v4l2/testing';
import { concat, of, Subject, takeUntil } from 'rxjs';
import { errorOf, exactly, like, marbles, now, one } from '../../../../../test-support/observe';
import { bench, block, capture, link, rig, sensor } from '../../../../../test-support/rigs';
import { out, planFor, setUp } from '../../support/pipelines';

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
  ])('loses the other only if it takes one at a time (%p)', (exclusive, states, linkChanges) => {
    const board = rig(device(exclusive));
    expect(one(setUp(board, out({})))).toMatchObject({ linkChanges });
    expect(enabled(board)).toEqual(states);
  });

  it('gets it back if the plan then fails', () => {
    const board = rig(device(true));
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    expect(errorOf(setUp(board, out({})))).toMatchObject({ code: 'EIO', leftChanged: [] });
    expect(enabled(board)).toEqual([true, true, false]);
  });

  it('has the link that stays on set up again once the other is undone', () => {
    const board = rig(device(false));
    board.kernel.script({ name: 'VIDIOC_S_FMT', error: 'EIO', times: 1 });
    // As a driver that keeps one link for each source pad sees it.
    const { ioctlAsync } = board.kernel;
    const changes = [];
    const kernel = Object.create(board.kernel);
    kernel.ioctlAsync = (fd, request, bytes, ...rest) => {
      if (request >>> 0 === ioctls.MEDIA_IOC_SETUP_LINK.request(kernel.abi) >>> 0) {
        const { sink, flags } = ioctls.MEDIA_IOC_SETUP_LINK.struct.view(kernel.abi, bytes);
        changes.push(`${sink.entity === 3 ? 'out' : 'other'} ${flags & 1 ? 'on' : 'off'}`);
      }
      return ioctlAsync.call(board.kernel, fd, request, bytes, ...rest);
    };
    errorOf(board.media((media) => planPipeline(media, out({})).pipe(applyPlan(media)), { kernel }));
    expect(changes).toEqual(['out on', 'out off', 'other off', 'other on']);
  });

  it('is passed by for the next path, if the other link is fixed', () => {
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
