import { negotiate, withVideoNode } from '@rx-v4l2/core';
import { lastValueFrom, map, take, toArray } from 'rxjs';
import { repeat, report, round } from './measure';
import { withShell } from './shell';

const FRAMES = 300;
const ROUNDS = 3;

interface Run {
  readonly drops: number;
  /** Milliseconds of user and system time. */
  readonly cpu: number;
}

function dropsIn(sequences: readonly number[]): number {
  if (sequences.length !== FRAMES) throw new Error(`Expected ${FRAMES} frames, and saw ${sequences.length}`);
  return (sequences.at(-1) ?? 0) - (sequences[0] ?? 0) + 1 - FRAMES;
}

async function ours(path: string, lend: boolean): Promise<Run> {
  const start = process.cpuUsage();
  const sequences = await lastValueFrom(
    withVideoNode(path, (video) =>
      video.frames({ lend }).pipe(
        map(({ sequence }) => sequence),
        take(FRAMES),
        toArray(),
      ),
    ),
  );
  const { user, system } = process.cpuUsage(start);
  return { drops: dropsIn(sequences), cpu: (user + system) / 1000 };
}

async function theirs(run: (script: string) => Promise<string>, path: string): Promise<Run> {
  const command = `v4l2-ctl -d ${path} --stream-mmap --stream-count=${FRAMES} --verbose`;
  const log = await run(`TIMEFORMAT="cpu %U %S"; { time ${command}; } >/run/log 2>&1; cat /run/log`);
  const [, user, system] = /cpu (\S+) (\S+)/.exec(log) ?? [];
  const sequences = [...log.matchAll(/dqbuf: +\d+ seq: +(\d+)/g)].map(([, sequence]) => Number(sequence));
  return { drops: dropsIn(sequences), cpu: 1000 * (Number(user) + Number(system)) };
}

export async function frames(path: string): Promise<void> {
  const wish = {
    code: { exact: 'YUYV' },
    width: { exact: 1280 },
    height: { exact: 720 },
    frameRate: { exact: 30 },
  } as const;
  await lastValueFrom(withVideoNode(path, (video) => negotiate(video, wish)));
  // Lending goes first, so that it does not pay for collecting the copies.
  for (const lend of [true, false]) {
    const rounds = await withShell(async (run) => {
      await ours(path, lend);
      return repeat(ROUNDS, async () => [await ours(path, lend), await theirs(run, path)]);
    });
    const total = (who: number, key: keyof Run): number =>
      rounds.reduce((sum, runs) => sum + (runs[who]?.[key] ?? 0), 0);
    const [mine, peer] = [total(0, 'cpu') / ROUNDS / FRAMES, total(1, 'cpu') / ROUNDS / FRAMES];
    const name = `frames(${lend ? '{ lend: true }' : ''})`;
    report(
      `${name}: drops in ${ROUNDS * FRAMES}`,
      total(0, 'drops'),
      `v4l2-ctl drops ${total(1, 'drops')}`,
      total(1, 'drops'),
    );
    report(
      `${name}: times v4l2-ctl's CPU a frame`,
      mine / peer,
      `${round(mine)} ms and ${round(peer)} ms`,
      lend ? 2.5 : 4,
    );
  }
}
