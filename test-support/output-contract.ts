// What `write()` must do on vivid's output and on v4l2loopback. It runs unchanged on the fakes and in the lab.
import { withVideoNode } from '@rx-v4l2/core';
import { concatMap, filter, first, map, NEVER, shareReplay, startWith, Subject, take } from 'rxjs';
import { all, failure, last, like } from './observe';

/** A fake may write its first frame during the subscribe, so later subscribers must be told of it too. */
const shared = (stream) => stream.pipe(shareReplay({ refCount: true }));

/** Calls `use` once `writing` has written a frame, and then unsubscribes. */
async function whileWriting(writing, use) {
  const stream = shared(writing);
  const subscription = stream.subscribe({ error: () => undefined });
  try {
    await last(stream.pipe(take(1)));
    return await use();
  } finally {
    subscription.unsubscribe();
  }
}

/** `pathOf` gives the path of one of vivid's output nodes. */
export function displayContract(kernel, pathOf, { multiPlanar }) {
  const video = (use) => withVideoNode(pathOf(), use, { kernel });
  const blank = (format) => ({ planes: format.planes.map(({ sizeImage }) => new Uint8Array(sizeImage)) });
  const writing = (code, sourceOf, options) =>
    video((node) =>
      node
        .setFormat({ code, width: 720, height: 576 })
        .pipe(concatMap((format) => node.write(sourceOf(format), options))),
    );
  const forEver = (format) => NEVER.pipe(startWith(blank(format)));

  it.each(multiPlanar ? ['YUYV', 'YM12'] : ['YUYV', 'YU12'])(
    'takes every frame of a list in %s, though there are more of them than buffers',
    async (code) => {
      expect(await last(video((node) => node.info()))).toMatchObject({ role: 'output', multiPlanar });
      const written = await all(writing(code, (format) => Array(6).fill(blank(format)), { buffers: 2 }));
      expect(written).toEqual([0, 1, 2, 3, 4, 5].map((sequence) => ({ sequence, dropped: 0 })));
    },
  );

  it('completes after one frame, which the driver never hands back', async () => {
    expect(await all(writing('YUYV', (format) => [blank(format)]))).toEqual([{ sequence: 0, dropped: 0 }]);
  });

  it('keeps only the newest of a burst', async () => {
    const frames = new Subject();
    let frame;
    const stream = shared(
      writing('YUYV', (format) => {
        frame = blank(format);
        return frames.pipe(startWith(frame));
      }),
    );
    const written = all(stream);
    await last(stream.pipe(take(1)));
    for (let count = 0; count < 50; count++) frames.next(frame);
    frames.complete();
    expect((await written).length).toBeLessThanOrEqual(5);
    expect((await written).at(-1)).toEqual(like({ sequence: 50 }));
  });

  it('is busy while it streams, and is free after an unsubscribe', async () => {
    const errors = await whileWriting(writing('YUYV', forEver), async () => [
      await failure(video((node) => node.write([]))),
      await failure(video((node) => node.setFormat({ code: 'RGB3', width: 720, height: 576 }))),
    ]);
    expect(errors).toEqual([like({ kind: 'busy' }), like({ kind: 'busy' })]);
    expect(await all(video((node) => node.write([])))).toEqual([]);
  });

  it('refuses a short frame, and gives no frames itself', async () => {
    expect((await failure(writing('YUYV', () => [new Uint8Array(100)]))).message).toContain('needs 829440 bytes');
    expect(await failure(video((node) => node.frames()))).toMatchObject({ kind: 'unsupported' });
  });
}

/** `pathOf` gives the path of a v4l2loopback device that nothing has open. */
export function loopbackContract(kernel, pathOf, { exclusiveCaps }) {
  const output = (use) => withVideoNode(pathOf(), use, { kernel, queue: 'output' });
  const input = (use) => withVideoNode(pathOf(), use, { kernel });
  const grey = { code: 'GREY', width: 70, height: 50 };
  const level = (value) => new Uint8Array(70 * 50).fill(value);
  const writing = (source) => output((node) => node.setFormat(grey).pipe(concatMap(() => node.write(source))));
  const role = async () => (await last(input((node) => node.info()))).role;
  /** An unsubscribe returns before the device is closed, so each test ends its source and waits. */
  async function whileFed(use) {
    const frames = new Subject();
    const stream = shared(writing(frames.pipe(startWith(level(1)))));
    const ended = all(stream);
    try {
      await last(stream.pipe(take(1)));
      return await use(frames);
    } finally {
      frames.complete();
      await ended;
    }
  }

  it('says what it is before, while and after it is fed', async () => {
    const idle = exclusiveCaps ? 'output' : 'capture';
    expect([await role(), await whileFed(role), await role()]).toEqual([idle, 'capture', idle]);
  });

  it('rounds the size that it answers up to a page, and states the true one afterwards', async () => {
    const sizes = await last(output(async (node) => [await last(node.setFormat(grey)), await last(node.getFormat())]));
    expect(sizes.map(({ planes }) => planes[0].sizeImage)).toEqual([4096, 3500]);
  });

  it('gives a late reader the last frame, and then each new one, whole', async () => {
    const seen = await whileFed((frames) =>
      all(
        input((node) => node.frames({ timeout: 20_000 })).pipe(
          map(({ planes: [bytes] }, index) => {
            frames.next(level(index + 2));
            return [bytes.length, ...new Set(bytes)];
          }),
          take(5),
        ),
      ),
    );
    expect(seen).toEqual([1, 2, 3, 4, 5].map((value) => [3500, value]));
  });

  it('refuses a second writer', async () => {
    const error = await whileFed(async (frames) => {
      const timer = setInterval(() => frames.next(level(2)), 20);
      return failure(writing([level(3)])).finally(() => clearInterval(timer));
    });
    expect(error.kind).toBe(exclusiveCaps ? 'invalid-argument' : 'busy');
  });

  it('keeps its format for a reader that outlasts the writer, who then gets the frames of the next', async () => {
    let outcome;
    await whileFed(async () => {
      const frames = shared(input((node) => node.frames({ timeout: 20_000 })));
      outcome = last(
        frames.pipe(
          filter(({ planes }) => planes[0][0] === 9),
          first(),
        ),
      );
      await last(frames.pipe(take(1)));
    });
    expect(await last(output((node) => node.setFormat({ code: 'YUYV', width: 64, height: 48 })))).toMatchObject(grey);
    await all(writing([level(9)]));
    expect(new Set((await outcome).planes[0])).toEqual(new Set([9]));
  });
}
