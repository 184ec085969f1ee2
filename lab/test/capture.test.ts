import './support/runner';
import { chmodSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { devices, negotiate, watchDevices, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { BehaviorSubject, concatMap, elementAt, filter, map, share, switchMap, take, tap, timer } from 'rxjs';
import { all, exactly, failure, last, like } from '../../test-support/observe';
import { bind, descriptors, mappings, nodeNamed, program, reset, run, setUp, v4l2ctl } from './support/guest';
import { sized } from './support/sweep';

const koffi = createRequire(import.meta.url)('koffi');
const vivid = (number = 0) => nodeNamed(`vivid-00${number}-vid-cap`);
const fast = { code: { exact: 'GREY' }, width: 320, frameRate: 120 };

beforeAll(() => ['vivid', 'vimc'].forEach(reset));

describe("a still pattern's bytes are v4l2-ctl's", () => {
  async function expectSameBytes(path, lengths) {
    v4l2ctl(path, '--stream-mmap', '--stream-skip=1', '--stream-count=1', '--stream-to=/run/frame');
    // The frame is read only after its stream has stopped and its buffer is unmapped.
    const frame = await last(withVideoNode(path, (video) => video.frames().pipe(elementAt(1))));
    expect(frame.planes.map(({ length }) => length)).toEqual(lengths);
    expect(new Set(frame.planes[0].subarray(0, 5000)).size).toBeGreaterThan(1);
    expect(Buffer.concat(frame.planes).equals(readFileSync('/run/frame'))).toBe(true);
    expect(Math.abs(frame.timestamp - Number(process.hrtime.bigint()) / 1e6)).toBeLessThan(60_000);
  }

  it.each([
    [0, 'YUYV', [640 * 360 * 2]],
    [1, 'YUYV', [640 * 360 * 2]],
    [1, 'NM12', [640 * 360, 640 * 180]],
  ])('on vivid %i, in %s', async (number, code, lengths) => {
    v4l2ctl(vivid(number), '-c', 'osd_text_mode=2');
    await last(
      withVideoNode(vivid(number), (video) =>
        negotiate(video, { code: { exact: code }, ...exactly(640, 360), frameRate: 15 }),
      ),
    );
    await expectSameBytes(vivid(number), lengths);
  });

  it('on vimc, after applyPlan', async () => {
    v4l2ctl(nodeNamed('Sensor A'), '-c', 'show_information=2');
    await setUp({ to: 'RGB/YUV Capture', constraints: { code: 'RGB3', ...exactly(160, 120) } });
    await expectSameBytes(nodeNamed('RGB/YUV Capture'), [160 * 120 * 3]);
  });
});

const CHANGES = sized({ short: 20, sweep: 200 });

it.each([
  [
    'in one scope',
    (wishes, use) => withVideoNode(vivid(), (video) => wishes.pipe(switchMap((wish) => use(video, wish)))),
  ],
  [
    'with a scope each',
    (wishes, use) => wishes.pipe(switchMap((wish) => withVideoNode(vivid(), (video) => use(video, wish)))),
  ],
])(`switchMap changes the format ${CHANGES} times while streaming, %s`, async (_, follow) => {
  const settle = () =>
    last(withVideoNode(vivid(), (video) => negotiate(video, fast)).pipe(concatMap(() => timer(500))));
  await settle();
  const before = [descriptors(), mappings()];
  const codeFor = (round) => (round % 2 ? 'GREY' : 'BA81');
  const wishes = new BehaviorSubject(0);
  const stream = (video, round) =>
    negotiate(video, { ...fast, code: { exact: codeFor(round) } }).pipe(switchMap(() => video.frames()));
  const codes = await all(
    follow(wishes, stream).pipe(
      map(({ format }) => format.code),
      take(CHANGES + 1),
      tap(() => wishes.value < CHANGES && wishes.next(wishes.value + 1)),
    ),
  );
  expect(codes).toEqual(Array.from({ length: CHANGES + 1 }, (_unused, round) => codeFor(round)));
  await settle();
  expect([descriptors(), mappings()]).toEqual(before);
});

it('a slow subscriber loses frames, and a damaged frame is flagged', async () => {
  const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  const frames = (video) => negotiate(video, fast).pipe(switchMap(() => video.frames()));
  const stallOnce = map((frame, index) => (index === 0 && stall(), frame));
  const slow = await all(withVideoNode(vivid(), (video) => frames(video).pipe(stallOnce, take(12))));
  const dropped = slow.reduce((sum, frame) => sum + frame.dropped, 0);
  // Under load vivid now and then gives two frames one number, so count the numbers that never came.
  const seen = new Set(slow.map(({ sequence }) => sequence));
  expect(dropped).toBeGreaterThan(10);
  expect(dropped).toBe(slow[11].sequence - slow[0].sequence + 1 - seen.size);

  const damage = (video) =>
    frames(video).pipe(
      tap(({ error }) => error || video.setControl('inject_v4l2_buf_flag_error', 1).subscribe()),
      filter(({ error }) => error),
      take(1),
    );
  expect((await last(withVideoNode(vivid(), damage))).error).toBe(true);
});

const FRAMES = sized({ short: 800, sweep: 3000 });

it(`memory is flat over ${FRAMES} frames, and the process ends by itself`, () => {
  const { frames, growth } = program(
    `let frames = 0;
    const held = [];
    v4l2.withVideoNode('${vivid()}', (video) => rx.merge(video.events(), v4l2.negotiate(video, ${JSON.stringify(fast)}).pipe(rx.switchMap(() => video.frames()))))
      .pipe(rx.mergeWith(v4l2.watchDevices()), rx.filter((value) => value.planes), rx.take(${FRAMES}))
      .subscribe(() => {
        if (++frames !== 500 && frames !== ${FRAMES}) return;
        gc(); gc();
        const { heapUsed, arrayBuffers } = process.memoryUsage();
        held.push(heapUsed + arrayBuffers);
      });
    process.once('exit', () => console.log(JSON.stringify({ frames, growth: held[1] / held[0] })));`,
    { flags: ['--expose-gc'] },
  );
  // Keeping the frames would add at least 17 MB to a heap of under 10.
  expect(frames).toBe(FRAMES);
  expect(growth).toBeLessThan(1.25);
});

it.each([
  ['video node', () => vivid(), withVideoNode],
  ['sub-device', () => nodeNamed('Sensor B'), withSubdev],
])("a control that another process changes arrives as a %s's event", async (_, path, scope) => {
  const event = await last(
    scope(path(), (node) => {
      const next = last(node.events().pipe(take(1)));
      v4l2ctl(path(), '-c', 'contrast=77');
      return next;
    }),
  );
  expect(event).toMatchObject({ type: 'control', control: { key: 'contrast' }, value: 77, changes: ['value'] });
});

it('copies frames into memory that earlier ones have left, so that few pages fault', () => {
  const faults = program(`
    const faults = await rx.lastValueFrom(
      v4l2.camera({ device: '${nodeNamed('vivid-000-vid-cap')}', code: 'YUYV', width: 1280, height: 720, frameRate: 30 }).pipe(
        rx.map(() => process.resourceUsage().minorPageFault), rx.take(140), rx.toArray()));
    console.log((faults[139] - faults[59]) / 80);`);
  // A frame has 450 pages.
  expect(faults).toBeLessThan(100);
});

it('goes on lending after a web byte stream has detached each plane', async () => {
  const giveAway = ({ planes: [plane] }) => {
    const { length, buffer } = plane;
    // Copies would each have an address of their own.
    const address = koffi.address(buffer);
    new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(plane) });
    return { length, address, left: plane.length };
  };
  const frames = (video) => negotiate(video, fast).pipe(switchMap(() => video.frames({ lend: true, buffers: 2 })));
  const seen = await all(withVideoNode(vivid(), (video) => frames(video).pipe(map(giveAway), take(12))));
  expect(seen).toEqual(Array(12).fill(like({ length: 320 * 180, left: 0 })));
  expect(new Set(seen.map(({ address }) => address)).size).toBe(2);
});

it('gives frames and events with a koffi that has no poll', () => {
  const seen = program(`
    const require = (await import('node:module')).createRequire(process.cwd() + '/../packages/ioctl/');
    const koffi = require('koffi');
    require.cache[require.resolve('koffi')].exports = { ...koffi, node: undefined };
    console.log(JSON.stringify(await rx.lastValueFrom(v4l2.withVideoNode('${vivid()}', async (video) => {
      const frames = await rx.lastValueFrom(video.frames().pipe(rx.take(8), rx.toArray()));
      const event = rx.firstValueFrom(video.events({ controls: ['hue'] }));
      await rx.lastValueFrom(video.setControl('hue', 9));
      return [frames.length, (await event).value];
    }))));
  `);
  expect(seen).toEqual([8, 9]);
});

it('a change of signal arrives as an event', async () => {
  v4l2ctl(vivid(), '--set-input=3');
  const event = await last(
    withVideoNode(vivid(), (video) => {
      const next = last(video.events({ types: ['source-change'] }).pipe(take(1)));
      v4l2ctl(vivid(), '-c', 'dv_timings_signal_mode=1');
      return next;
    }),
  );
  v4l2ctl(vivid(), '--set-input=0');
  expect(event).toMatchObject({ type: 'source-change', source: 3 });
});

it('unbinding ends frames and events with disconnected, and frees all', async () => {
  await last(timer(500));
  const before = [descriptors(), mappings()];
  const events = failure(withVideoNode(vivid(), (video) => video.events()));
  let count = 0;
  const frames = failure(
    withVideoNode(vivid(), (video) => video.frames()).pipe(
      tap(() => ++count === 3 && setTimeout(() => bind('vivid', 'unbind'))),
    ),
  );
  expect(await Promise.all([frames, events])).toEqual([like({ kind: 'disconnected' }), like({ kind: 'disconnected' })]);
  expect([descriptors(), mappings()]).toEqual(before);
  bind('vivid', 'bind');
});

it('watchDevices follows an unbind and a bind, with the same identities', async () => {
  const present = await all(devices());
  expect(new Set(present.map(({ id }) => id)).size).toBe(present.length);
  const ids = present
    .filter(({ parent }) => parent.endsWith('vivid.0'))
    .map(({ id }) => id)
    .sort();
  const changes = watchDevices().pipe(share());
  const watching = changes.subscribe();
  const next = async (count, action) => {
    const seen = all(changes.pipe(take(count)));
    action?.();
    return (await seen).map(({ type, device }) => `${type} ${device.id}`).sort();
  };
  await next(present.length);
  expect(await next(ids.length, () => bind('vivid', 'unbind'))).toEqual(ids.map((id) => `removed ${id}`));
  expect(await next(ids.length, () => bind('vivid', 'bind'))).toEqual(ids.map((id) => `added ${id}`));
  watching.unsubscribe();
});

it('watchDevices adds a node when its permissions come', () => {
  const path = vivid();
  const seen = program(
    `import { chmodSync } from 'node:fs';
    const grant = () => { process.seteuid(0); chmodSync('${path}', 0o666); process.seteuid(1000); };
    v4l2.watchDevices().pipe(rx.filter(({ device }) => device.path === '${path}'), rx.tap(({ type }) => type === 'inaccessible' && grant()), rx.take(2), rx.toArray())
      .subscribe((changes) => console.log(JSON.stringify(changes.map(({ type, device }) => [type, device.role]))));`,
    { uid: 1000 },
  );
  chmodSync(path, 0o600);
  expect(seen).toEqual([
    ['inaccessible', 'unknown'],
    ['added', 'capture'],
  ]);
});

it('the example resumes when the camera is bound again', () => {
  const replug = 'for action in unbind bind; do echo vivid.0 >/sys/bus/platform/drivers/vivid/$action; sleep 1; done';
  const script = `node lab/dist/examples/survive-unplug.js ${vivid()} | while read -r line; do echo "$line"; case $line in Capturing*) ${replug};; esac; done`;
  expect(run('sh', '-c', script)).toMatch(/Capturing at frame \d+\nResumed at frame \d+\n$/);
});
