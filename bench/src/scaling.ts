// How time and memory grow with ten times the input, on fakes. The fake kernel's own work is included.
import {
  applyPlan,
  applyTo,
  bestFirst,
  checkPipeline,
  matching,
  planPipeline,
  tryOn,
  withMedia,
  withVideoNode,
} from '@rx-v4l2/core';
import {
  fakeKernel,
  fakeMedia,
  fakeSubdev,
  fakeVideoNode,
  parseDevices,
  type FakeDevice,
  type FakeSize,
} from '@rx-v4l2/testing';
import { defer, lastValueFrom, of, tap, type Observable } from 'rxjs';
import { median, repeat, report, round, time } from './measure';

/** Given a size, makes a job. The job calls `peak` at the moment when it holds the most. */
type Work = (size: number) => (peak: () => void) => Observable<unknown>;

const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));

const operators: Work = (modes) => {
  const sizes = times(modes / 100, (index): FakeSize => `${16 + 2 * index}x${16 + index}`);
  const formats = times(10, (index) => ({ code: 0x5a5a5a00 + index, sizes, rates: times(10, (rate) => 5 * rate + 5) }));
  const kernel = fakeKernel([fakeVideoNode({ formats })], { log: false });
  return (peak) =>
    withVideoNode(
      '/dev/video0',
      (video) =>
        video
          .modes()
          .pipe(matching({ width: 99, frameRate: 30 }), bestFirst(), tryOn(video), tap(peak), applyTo(video)),
      { kernel },
    );
};

/** Side by side: chains of a sensor, `depth` blocks and a node. */
function board(chains: number, depth: number): FakeDevice {
  const entities = times(chains, (chain) => [
    fakeSubdev({ name: `${chain}.0`, pads: [{ formats: [{ code: 'Y8_1X8', sizes: ['640x480', '1280x720'] }] }] }),
    ...times(depth, (index) => fakeSubdev({ name: `${chain}.${index + 1}`, pads: [{ direction: 'sink' }, {}] })),
    fakeVideoNode({ name: `${chain}.${depth + 1}`, formats: [{ code: 'GREY' }] }),
  ]).flat();
  const links = times(chains, (chain) =>
    times(depth + 1, (index) => ({
      source: { entity: `${chain}.${index}`, pad: Math.min(index, 1) },
      sink: { entity: `${chain}.${index + 1}`, pad: 0 },
    })),
  ).flat();
  return fakeMedia({ entities, links });
}

const planning =
  (shape: (entities: number) => [number, number]): Work =>
  (entities) => {
    const [chains, depth] = shape(entities);
    const kernel = fakeKernel([board(chains, depth)], { log: false });
    const request = { to: `0.${depth + 1}`, constraints: { width: 1280 } };
    return (peak) =>
      withMedia('/dev/media0', (media) => planPipeline(media, request).pipe(tap(peak), applyPlan(media)), { kernel });
  };

const checking: Work = (entities) => {
  const kernel = fakeKernel([board(entities / 5, 3)], { log: false });
  return (peak) => withMedia('/dev/media0', (media) => checkPipeline(media).pipe(tap(peak)), { kernel });
};

const parsing: Work = (formats) => {
  const sizes = 'Size: Discrete 640x480\n\tInterval: Discrete 0.033s (30.000 fps)\n'.repeat(10);
  const text = times(formats, (index) => `[${index}]: 'YUYV' (YUYV 4:2:2)\n${sizes}`).join('');
  return (peak) => defer(() => of(parseDevices(text))).pipe(tap(peak));
};

type Job = ReturnType<Work>;

function heap(): number {
  gc?.();
  return process.memoryUsage().heapUsed;
}

async function compareMemory(what: string, small: Job, large: Job): Promise<void> {
  const held = async (job: Job): Promise<number> => {
    const before = heap();
    let peak: number | undefined;
    await lastValueFrom(job(() => (peak ??= heap())));
    return (peak ?? NaN) - before;
  };
  const [less, more] = [median(await repeat(5, () => held(small))), median(await repeat(5, () => held(large)))];
  report(`${what}: memory`, more / less, `${round(more / 1e6)} MB at the larger`, 12);
}

async function compareTime(what: string, small: Job, large: Job): Promise<void> {
  const run = (job: Job, count: number): Promise<number> =>
    time(() => repeat(count, () => lastValueFrom(job(() => undefined))));
  // Ten small jobs against one large, so that both meet as many collections.
  const rounds = (await repeat(11, async () => [(await run(small, 10)) / 10, await run(large, 1)] as const)).slice(2);
  report(
    `${what}: time`,
    median(rounds.map(([a, b]) => b / a)),
    `${round(median(rounds.map(([, b]) => b)))} ms at the larger`,
    12,
  );
}

function compare(name: string, work: Work, size: number): Promise<void> {
  const measure = process.argv[2] === 'memory' ? compareMemory : compareTime;
  return measure(`${name}, ${size} to ${10 * size}`, work(size), work(10 * size));
}

await compare('four operators, modes', operators, 5000);
await compare(
  'plan and apply, entities side by side',
  planning((entities) => [entities / 5, 3]),
  100,
);
await compare(
  'plan and apply, entities in one chain',
  planning((entities) => [1, entities - 2]),
  50,
);
await compare('checkPipeline, entities', checking, 300);
await compare('reading a dump, formats', parsing, 1000);
