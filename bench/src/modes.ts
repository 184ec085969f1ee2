import { existsSync } from 'node:fs';
import { withVideoNode, type ScopeOptions } from '@rx-v4l2/core';
import { count, lastValueFrom } from 'rxjs';
import { withBareWalk } from './bare-koffi';
import { countIoctls, median, repeat, report, round, time } from './measure';
import { rivalWalk } from './rival';
import { withShell } from './shell';

const WALKS = 9;
const ROUNDS = 31;

/** The longest time that a chain of immediates was kept waiting. */
async function longestStall(work: () => Promise<unknown>): Promise<number> {
  let [longest, last] = [0, performance.now()];
  const tick = (): void => {
    [longest, last] = [Math.max(longest, performance.now() - last), performance.now()];
    next = setImmediate(tick);
  };
  let next = setImmediate(tick);
  await work();
  await new Promise(setImmediate);
  clearImmediate(next);
  return longest;
}

export function modes(path: string, folder: string): Promise<void> {
  return withShell((run) =>
    compare(path, folder, async () => (await run(`'${folder}/modes' ${path} ${WALKS}`)).split(' ').map(Number)),
  );
}

async function compare(path: string, folder: string, inC: () => Promise<number[]>): Promise<void> {
  const [expected = 0, cIoctls = 0] = await inC();
  const walkIn = (options?: ScopeOptions): Promise<number> =>
    lastValueFrom(withVideoNode(path, (video) => video.modes().pipe(count()), options));

  // Like C's, these times leave out the open and the close.
  const measured = withVideoNode(path, (video) =>
    withBareWalk(path, async (bareWalk) => {
      if (bareWalk() !== expected) throw new Error('The bare loop found other modes');
      const walk = (): number => {
        let seen = 0;
        video.modes().subscribe(() => seen++);
        if (seen !== expected) throw new Error(`C found ${expected} modes, and modes() ${seen}`);
        return seen;
      };
      const cold = await time(walk);
      await repeat(150, () => [walk(), bareWalk()]);
      const rounds = await repeat(ROUNDS, async () => ({
        c: median((await inC()).slice(2)),
        ours: median(await repeat(WALKS, () => time(walk))),
        bare: median(await repeat(WALKS, () => time(bareWalk))),
      }));
      return { cold, rounds };
    }),
  );
  const { cold, rounds } = await lastValueFrom(measured);
  const ratios = rounds.map(({ c, ours }) => ours / c);
  const [c, ours] = [median(rounds.map((one) => one.c)), median(rounds.map((one) => one.ours))];
  const spread = `${round(Math.min(...ratios))} to ${round(Math.max(...ratios))}`;
  report(
    "modes(), warm: times C's time",
    median(ratios),
    `${round(ours)} ms and ${round(c)} ms for ${expected} modes; rounds ${spread}`,
    2.5,
  );
  report("A bare koffi loop, warm: times C's time", median(rounds.map((one) => one.bare / one.c)));
  report("modes(), first walk: times C's time", cold / c, `${round(cold)} ms`);

  for (const offload of ['slow', 'all'] as const) {
    const stalls = await repeat(3, async () => {
      const start = performance.now();
      return { stall: await longestStall(() => walkIn({ offload })), total: performance.now() - start };
    });
    const total = median(stalls.map((one) => one.total));
    report(
      `modes(), offload '${offload}': longest stall, ms`,
      median(stalls.map(({ stall }) => stall)),
      `in a scope of ${round(total)} ms`,
    );
  }

  // After the timings, because a second kind of Kernel makes V8 compile the walk again.
  const opening = await countIoctls((options) => lastValueFrom(withVideoNode(path, () => [0], options)));
  report('modes(): ioctls', (await countIoctls(walkIn)) - opening, `C makes ${cIoctls}`, cIoctls);

  if (!existsSync(`${folder}/node_modules/v4l2-camera-ts`)) return;
  const walk = rivalWalk(folder, path);
  if (walk() !== expected) throw new Error('v4l2-camera-ts found other modes');
  const theirs = median((await repeat(12, () => time(walk))).slice(5));
  report("v4l2-camera-ts, warm: times C's time", theirs / median((await inC()).slice(2)), `${round(theirs)} ms`);
}
