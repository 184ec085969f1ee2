import { withVideoNode } from '@rx-v4l2/core';
import { fakeKernel, fakeVideoNode, usbWebcam } from '@rx-v4l2/testing';
import { concatMap, merge, NEVER, of, startWith, Subject, take, throwError } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { all, errorOf, failure, like, marbles } from '../../../../test-support/observe';
import { rig, vividOutput } from '../../../../test-support/rigs';

const GREY = { code: 'GREY', width: 4, height: 2 };
const level = (value) => new Uint8Array(8).fill(value);
const isClean = ({ kernel }) => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]);

/** An output that notes what it shows. It shows a frame at each `tick()`, unless it is given another clock. */
function display({ code = 'GREY', size = '4x2', ...more } = {}) {
  const shown = [];
  const clock = new Subject();
  const show = (planes) => shown.push(planes.flatMap((plane) => [...plane]));
  const formats = [{ code, sizes: [size], rates: [500] }];
  const made = rig(fakeVideoNode({ role: 'output', formats, clock, show, ...more }));
  const write = (source, options) => made.video((video) => video.write(source, options));
  const tick = (count = 1) => Array.from({ length: count }, () => clock.next());
  return { ...made, shown, write, tick, firstBytes: () => shown.map(([first]) => first) };
}

const running = (more) => display({ clock: undefined, ...more });

describe('an iterable', () => {
  it('has every frame shown, in order, though it reuses its bytes', async () => {
    const output = running();
    function* frames() {
      const bytes = level(0);
      for (let value = 1; value <= 9; value++) yield bytes.fill(value);
    }
    await all(output.write(frames(), { buffers: 2 }));
    expect(output.firstBytes()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    isClean(output);
  });

  it('may be async', async () => {
    const output = running();
    async function* frames() {
      for (const value of [1, 2, 3]) yield await Promise.resolve(level(value));
    }
    await all(output.write(frames()));
    expect(output.firstBytes()).toEqual([1, 2, 3]);
  });

  it('is read only as buffers come free, and is ended by an unsubscribe', () => {
    const output = display();
    const log = [];
    function* frames() {
      try {
        for (let value = 1; ; value++) {
          log.push(value);
          yield level(value);
        }
      } finally {
        log.push('ended');
      }
    }
    const subscription = output.write(frames(), { buffers: 3 }).subscribe();
    expect(log).toEqual([1, 2, 3]);
    subscription.unsubscribe();
    expect(log).toEqual([1, 2, 3, 'ended']);
    isClean(output);
  });
});

describe('an Observable', () => {
  async function play(output, send) {
    const frames = new Subject();
    const written = all(output.write(frames, { buffers: 2 }));
    send(frames);
    frames.complete();
    const timer = setInterval(output.tick, 1);
    return await written.finally(() => clearInterval(timer));
  }

  it('has a copy of its newest frame kept while the device is behind', async () => {
    const output = display();
    const bytes = level(0);
    const written = await play(output, (frames) => {
      for (const value of [1, 2, 3, 4, 5]) frames.next(bytes.fill(value));
      bytes.fill(99);
    });
    expect(output.firstBytes()).toEqual([1, 2, 5]);
    expect(written.at(-1)).toEqual({ sequence: 4, dropped: 2 });
  });

  it('loses a damaged frame, and those that need it, until the next keyframe', async () => {
    const output = display({ code: 'H264', size: '64x48' });
    await play(output, (frames) => {
      frames.next({ planes: [level(1)], keyframe: true });
      frames.next({ planes: [level(2)], keyframe: false, error: true });
      frames.next({ planes: [level(3)], keyframe: false });
      frames.next({ planes: [level(4)], keyframe: true });
      frames.next({ planes: [level(5)], keyframe: false });
    });
    expect(output.shown).toEqual([1, 4, 5].map((value) => [...level(value)]));
  });

  it('passes on its error, and everything is freed', () => {
    const output = display();
    const error = new Error('of the source');
    expect(errorOf(output.write(throwError(() => error).pipe(startWith(level(1)))))).toBe(error);
    isClean(output);
  });
});

describe('a frame with a format', () => {
  it('loses the padding of its lines, in every plane', async () => {
    const output = running({ code: 'YU12' });
    const format = { code: 'YU12', width: 4, height: 2, planes: [{ bytesPerLine: 6 }] };
    const bytes = Uint8Array.of(1, 2, 3, 4, 0, 0, 5, 6, 7, 8, 0, 0, 9, 10, 0, 11, 12, 0);
    await all(output.write([{ planes: [bytes], format }]));
    expect(output.shown).toEqual([[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]]);
  });

  it('may come straight from a camera, lent', async () => {
    const shown = [];
    const formats = [{ code: 'GREY', sizes: ['4x2'] }];
    const kernel = fakeKernel([
      fakeVideoNode({ formats, paint: ([plane]) => plane.fill(7) }),
      fakeVideoNode({ role: 'output', formats, show: ([plane]) => shown.push([...plane]) }),
    ]);
    const frames = withVideoNode('/dev/video0', (video) => video.frames({ lend: true }), { kernel });
    await all(withVideoNode('/dev/video1', (video) => video.write(frames.pipe(take(2))), { kernel }));
    expect(shown).toEqual([[...level(7)], [...level(7)]]);
  });
});

describe('is refused, and nothing is queued:', () => {
  it.each([
    ['bare bytes for a source', level(1), undefined, 'For one frame, pass [bytes]'],
    ['a number for a source', 5, undefined, 'an Observable or an iterable of frames, not 5'],
    ['text for a frame', ['frame'], undefined, 'takes a Uint8Array, or a frame'],
    ['an empty frame', [new Uint8Array()], undefined, 'plane 0 of this frame is empty'],
    ['a short frame', [new Uint8Array(7)], undefined, 'needs 8 bytes, where this frame has 7'],
    ['a long frame', [new Uint8Array(9)], undefined, 'room for 8 bytes, where this frame has 9'],
    ['too many planes', [{ planes: [level(1), level(1)] }], undefined, 'where this frame has 2'],
    ['another size', [{ planes: [level(1)], format: { ...GREY, width: 2, height: 4 } }], undefined, 'is GREY 2x4'],
    ['another code', [{ planes: [level(1)], format: { ...GREY, code: 'BA81' } }], undefined, 'is BA81 4x2'],
    ['one buffer', [], { buffers: 1 }, 'buffers'],
    ['a misspelt option', [], { timout: 1 }, 'timout'],
  ])('%s', (_, source, options, words) => {
    const output = display();
    expect(errorOf(output.write(source, options)).message).toContain(words);
    expect(output.calls('VIDIOC_QBUF')).toEqual([]);
    isClean(output);
  });

  it('a camera', () => {
    const error = errorOf(rig(usbWebcam()).video((video) => video.write([])));
    expect(error).toEqual(like({ kind: 'unsupported', message: expect.stringContaining('needs an output node') }));
  });

  it("a Kernel of the user's own that cannot write", () => {
    const kernel = bent(display().kernel, () => undefined, { mmapOutput: undefined });
    expect(errorOf(withVideoNode('/dev/video0', (video) => video.write([]), { kernel })).kind).toBe('unsupported');
  });

  it('a second subscriber', () => {
    const output = display();
    expect(errorOf(output.video((video) => merge(video.write(NEVER), video.write(NEVER)))).kind).toBe('busy');
    isClean(output);
  });
});

it(
  'gives up on a driver that takes no frame',
  marbles(({ expectObservable }) => {
    const written = display().write([level(1), level(2), level(3)], { buffers: 2, timeout: 50 });
    expectObservable(written).toBe('(ab) 46ms #', { a: like({}), b: like({}) }, like({ kind: 'timeout' }));
  }),
);

it('ends with disconnected at an unplug', async () => {
  const output = display();
  const error = failure(output.write([level(1), level(2), level(3)], { buffers: 2 }));
  output.kernel.unplug('/dev/video0');
  expect((await error).kind).toBe('disconnected');
  isClean(output);
});

it('gives each plane of a multi-planar format its own buffer', async () => {
  const shown = [];
  const { video } = rig(vividOutput({ show: (planes) => shown.push(planes.map((plane) => [...new Set(plane)])) }));
  const frameIn = ({ planes }) => ({
    planes: planes.map(({ sizeImage }, at) => new Uint8Array(sizeImage).fill(at + 1)),
  });
  await all(
    video((node) =>
      node
        .setFormat({ code: 'YM12', width: 720, height: 576 })
        .pipe(concatMap((format) => node.write(of(frameIn(format))))),
    ),
  );
  expect(shown).toEqual([[[1], [2], [3]]]);
});
