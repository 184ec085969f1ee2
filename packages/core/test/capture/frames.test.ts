import { applyPlan, negotiate, planPipeline, withVideoNode } from '@rx-v4l2/core';
import { usbWebcam, vimc } from '@rx-v4l2/testing';
import { concat, map, merge, of, range, share, Subject, switchMap, take } from 'rxjs';
import { errorOf, exactly, like, marbles, now, one } from '../../../../test-support/observe';
import { capture, chain, rig, sensor } from '../../../../test-support/rigs';
import { camera, numbered } from '../support/cameras';
import { out, setUp, start } from '../support/pipelines';

const isClean = ({ kernel }) => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]);

describe('frames', () => {
  it(
    'come at the frame interval, with their format and time',
    marbles(({ expectObservable }) => {
      const frame = (sequence) => ({
        planes: [Buffer.alloc(8, sequence)],
        format: like({ code: 'GREY' }),
        sequence,
        timestamp: 10 * sequence + 10,
        dropped: 0,
        error: false,
      });
      expectObservable(camera().video((video) => video.frames().pipe(take(2)))).toBe('10ms a 9ms (b|)', {
        a: frame(0),
        b: frame(1),
      });
    }),
  );

  it(
    'start at the subscribe, and stop and free all at the unsubscribe',
    marbles(({ cold, expectObservable, expectSubscriptions, flush }) => {
      const clock = cold('-f-f-f-f');
      const webcam = camera({ clock });
      expectObservable(
        webcam.video((video) => video.frames().pipe(numbered)),
        '--^---!',
      ).toBe('---0-1');
      expectSubscriptions(clock.subscriptions).toBe('--^---!');
      flush();
      expect(webcam.kernel.calls.slice(-3).map(({ name }) => name)).toEqual([
        'VIDIOC_STREAMOFF',
        'VIDIOC_REQBUFS',
        'close',
      ]);
      isClean(webcam);
    }),
  );

  it(
    "show the driver's error flag, and end with its stream",
    marbles(({ cold, expectObservable }) => {
      const frames = camera({ clock: cold('-f-x-|', { x: 'error' }) }).video((video) => video.frames());
      expectObservable(frames).toBe('-a-b-|', { a: like({ error: false }), b: like({ error: true }) });
    }),
  );

  it('are dropped, not queued, while the subscriber is busy', () => {
    const clock = new Subject();
    const seen = [];
    camera({ clock })
      .video((video) => video.frames({ buffers: 3 }))
      .subscribe(({ sequence, dropped }) => {
        seen.push([sequence, dropped]);
        if (sequence === 0) range(100).subscribe(() => clock.next());
      });
    clock.next();
    clock.next();
    expect(seen).toEqual([
      [0, 0],
      [1, 0],
      [2, 0],
      [3, 0],
      [101, 97],
    ]);
  });

  it(
    'own their bytes, in every plane',
    marbles(({ flush }) => {
      const frames = [];
      camera({ multiPlanar: true, formats: [{ code: 'NM12', sizes: ['4x2'] }] })
        .video((video) => video.frames().pipe(take(9)))
        .subscribe((frame) => frames.push(frame));
      flush();
      expect(frames[1].planes).toEqual([Buffer.alloc(8, 1), Buffer.alloc(4, 1)]);
    }),
  );

  it(
    'are busy for a second subscriber, in this scope or another, unless shared',
    marbles(({ cold, expectObservable }) => {
      const busy = like({ kind: 'busy' });
      const webcam = () => camera({ clock: cold('-f-f') });
      expectObservable(webcam().video((video) => merge(video.frames(), video.frames()))).toBe(
        '#',
        undefined,
        like({ kind: 'busy', message: expect.stringContaining('share()') }),
      );
      const twice = webcam();
      expectObservable(
        twice.video((video) => video.frames().pipe(numbered)),
        '^----!',
      ).toBe('-0-1');
      expectObservable(
        twice.video((video) => video.frames()),
        '--^',
      ).toBe('--#', undefined, busy);
      const shared = webcam()
        .video((video) => video.frames().pipe(numbered))
        .pipe(share());
      expectObservable(shared, '^----!').toBe('-0-1');
      expectObservable(shared, '--^--!').toBe('---1');
    }),
  );

  it.each([
    ['one scope', (webcam, wishes, use) => webcam.video((video) => wishes.pipe(switchMap((wish) => use(video, wish))))],
    [
      'a scope each',
      (webcam, wishes, use) => wishes.pipe(switchMap((wish) => webcam.video((video) => use(video, wish)))),
    ],
  ])('can be switched at any moment of a slow driver’s work, in %s', (_, follow) => {
    for (let moment = 1; moment < 30; moment++) {
      marbles(({ cold, flush }) => {
        const webcam = camera();
        webcam.kernel.script({ latency: 2 });
        const seen = [];
        const wishes = cold(`a ${moment}ms b`, { a: { width: 4 }, b: { width: 8 } });
        follow(webcam, wishes, (video, wish) => negotiate(video, wish).pipe(switchMap(() => video.frames())))
          .pipe(
            map(({ format }) => format.width),
            take(4),
          )
          .subscribe({ next: (width) => seen.push(width), error: (error) => seen.push(error) });
        flush();
        expect(seen.at(-1)).toBe(8);
        expect(webcam.kernel.calls.filter(({ error }) => error === 'EBUSY')).toEqual([]);
        isClean(webcam);
      })();
    }
  });

  it(
    "make a pipeline's next apply wait for the stop",
    marbles(({ expectObservable }) => {
      const board = rig(vimc());
      board.kernel.script({ name: 'VIDIOC_STREAMOFF', latency: 5 });
      const apply = (width) =>
        board.media((media) =>
          planPipeline(media, { to: 'RGB/YUV Capture', constraints: exactly(width, 16) }).pipe(applyPlan(media)),
        );
      const frame = withVideoNode('/dev/video2', (video) => video.frames(), { kernel: board.kernel }).pipe(take(1));
      expectObservable(concat(apply(16), frame, apply(32)).pipe(map(() => 'x'))).toBe('x 32ms x 4ms (x|)');
    }),
  );

  it(
    'do not hold up another camera while they stop',
    marbles(({ cold, expectObservable }) => {
      const { kernel, video } = camera({ clock: cold('f') });
      kernel.plug(usbWebcam());
      kernel.script({ name: 'VIDIOC_STREAMOFF', latency: 5000 });
      const other = withVideoNode('/dev/video1', (node) => negotiate(node, {}), { kernel });
      expectObservable(concat(video((node) => node.frames()).pipe(take(1)), other).pipe(map(() => 'x'))).toBe('(xx|)');
    }),
  );

  it.each(['VIDIOC_REQBUFS', 'VIDIOC_G_FMT', 'VIDIOC_QUERYBUF', 'mmap', 'VIDIOC_QBUF', 'VIDIOC_STREAMON'])(
    'free all after a fault in %s',
    (name) => {
      const webcam = camera();
      webcam.kernel.script({ name, error: 'ENOMEM', skip: /BUF$|mmap/.test(name) ? 2 : 0 });
      expect(errorOf(webcam.video((video) => video.frames()))).toMatchObject({ code: 'ENOMEM' });
      isClean(webcam);
    },
  );

  it(
    'end with disconnected, also where the dequeue says EINVAL',
    marbles(({ cold, expectObservable, flush }) => {
      const gone = like({ kind: 'disconnected' });
      const onTeardownError = jest.fn();
      const [waiting, dequeuing] = [camera({ clock: cold('-f') }), camera({ clock: cold('-f') })];
      cold('---u').subscribe(() => waiting.kernel.unplug('/dev/video0'));
      dequeuing.kernel.script({
        name: 'VIDIOC_DQBUF',
        error: 'EINVAL',
        effect: () => dequeuing.kernel.unplug('/dev/video0'),
      });
      expectObservable(waiting.video((video) => video.frames().pipe(numbered), { onTeardownError })).toBe(
        '-0-#',
        undefined,
        gone,
      );
      expectObservable(dequeuing.video((video) => video.frames())).toBe('-#', undefined, gone);
      flush();
      expect(onTeardownError).not.toHaveBeenCalled();
      [waiting, dequeuing].forEach(isClean);
    }),
  );

  it('stop with their scope', () => {
    const webcam = camera({ clock: new Subject() });
    const error = jest.fn();
    now(webcam.video((video) => [video.frames().subscribe({ error })]));
    expect(error.mock.calls).toEqual([[like({ message: expect.stringContaining('after its scope ended') })]]);
    isClean(webcam);
  });

  it('need a capture node and a sane number of buffers', () => {
    expect(errorOf(camera({ role: 'output' }).video((video) => video.frames())).message).toContain(
      'needs a capture node',
    );
    expect(errorOf(camera().video((video) => video.frames({ buffers: 1 }))).message).toContain(
      'buffers must be a whole number from 2 to 32',
    );
  });

  it(
    'time out after a silence, counted from the last one',
    marbles(({ cold, expectObservable }) => {
      const frames = camera({ clock: cold('---f---f') }).video((video) => video.frames({ timeout: 5 }).pipe(numbered));
      expectObservable(frames).toBe('---0---1----#', undefined, like({ kind: 'timeout' }));
    }),
  );

  it.each([
    ['NV12', Array(12).fill(0), false],
    ['NV12', Array(11).fill(0), true],
    ['MJPG', [0xff, 0xd8, 0xff, 0xda, 1, 0xff, 0xd9, 0, 0], false],
    ['MJPG', [0xff, 0xd8, 0xff, 0xe1, 0, 4, 0xff, 0xd9, 0xff, 0xda, 1], true],
    ['MJPG', [], true],
    ['H264', [1], false],
  ])('in %s, %j is marked: %s', (code, bytes, isMarked) => {
    const paint = ([plane], _format, _sequence, setLength) => (plane.set(bytes), setLength(bytes.length));
    const { video } = camera({ formats: [{ code, sizes: ['4x2'] }], clock: of(1), paint });
    expect(one(video((node) => node.frames())).error).toBe(isMarked);
  });

  it.each([
    [
      3,
      [
        [0, 0],
        [3, 2],
        [4, 0],
      ],
    ],
    [
      9,
      [
        [0, 0],
        [10, 9],
      ],
    ],
  ])('with newestOnly, skip %i that piled up, and the newest too if the driver ran dry', (piled, expected) => {
    const clock = new Subject();
    const seen = [];
    camera({ clock })
      .video((video) => video.frames({ newestOnly: true }))
      .subscribe(({ sequence, dropped }) => {
        seen.push([sequence, dropped]);
        for (let count = 0; sequence === 0 && count < piled; count++) clock.next();
      });
    clock.next();
    clock.next();
    expect(seen).toEqual(expected);
  });

  it('with newestOnly, still come when other code lets every buffer fill before each look', () => {
    const clock = new Subject();
    const { kernel, video } = camera({ clock });
    const poll = kernel.poll.bind(kernel);
    const afterDelay = (listener) => () => {
      for (let count = 0; count < 9; count++) clock.next();
      listener();
    };
    kernel.poll = (fd, what, listener) => poll(fd, what, afterDelay(listener));
    const seen = [];
    video((node) => node.frames({ newestOnly: true })).subscribe(({ sequence }) => seen.push(sequence));
    for (let look = 0; look < 4; look++) clock.next();
    expect(seen).toEqual([15, 35]);
  });

  it.each([{ timeout: 0 }, { timeout: '5' }, { newestOnly: 1 }])('refuse %j', (options) => {
    expect(errorOf(camera().video((video) => video.frames(options))).message).toContain(Object.keys(options)[0]);
  });
});

it('an EINVAL from STREAMON gets the findings, if there are any', () => {
  const board = rig(chain(sensor('cam', '320x240'), capture('out', { quirks: ['einval-for-links'] })));
  expect(() => start(board, 'out')).toThrow(
    like({ kind: 'broken-pipeline', code: 'EINVAL', findings: [like({ fields: ['width', 'height'] })] }),
  );
  now(setUp(board, out({})));
  board.kernel.script({ name: 'VIDIOC_STREAMON', error: 'EINVAL' });
  expect(() => start(board, 'out')).toThrow(like({ kind: 'invalid-argument' }));
});

describe('when the driver is short of something', () => {
  it.each([
    ['VIDIOC_STREAMON', 'ENOSPC', 'USB bus has no bandwidth'],
    ['VIDIOC_DQBUF', 'EPIPE', 'The driver stopped the stream'],
  ])('%s with %s says why', (name, error, message) => {
    const { kernel, video } = camera({ clock: of(1) });
    kernel.script({ name, error });
    expect(errorOf(video((node) => node.frames())).message).toContain(message);
  });

  it('five buffers do where six do not fit', () => {
    const { kernel, video, calls } = camera({ clock: of(1) });
    kernel.script({ name: 'VIDIOC_REQBUFS', error: 'ENOMEM', times: 1 });
    expect([now(video((node) => node.frames())).length, calls('mmap').length]).toEqual([1, 5]);
  });
});
