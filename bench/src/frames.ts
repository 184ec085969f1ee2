import { execFileSync } from 'node:child_process';
import { negotiate, withVideoNode } from '@rx-v4l2/core';
import { lastValueFrom, map, take, toArray } from 'rxjs';
import { repeat, report, round } from './measure';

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

function theirs(path: string): Run {
  const script = 'TIMEFORMAT="cpu %U %S"; { time v4l2-ctl "$@"; } >/run/log 2>&1; cat /run/log';
  const args = ['-d', path, '--stream-mmap', `--stream-count=${FRAMES}`, '--verbose'];
  const log = execFileSync('bash', ['-c', script, 'bash', ...args], { encoding: 'utf8' });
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
  await ours(path, false);
  await ours(path, true);
  const rounds = await repeat(ROUNDS, async () => [await ours(path, false), theirs(path), await ours(path, true)]);
  const total = (who: number, key: keyof Run): number => rounds.reduce((sum, runs) => sum + (runs[who]?.[key] ?? 0), 0);
  const perFrame = (who: number): number => total(who, 'cpu') / ROUNDS / FRAMES;
  report(
    `frames(), 1280x720 at 30: drops in ${ROUNDS * FRAMES}`,
    total(0, 'drops'),
    `v4l2-ctl drops ${total(1, 'drops')}`,
    total(1, 'drops'),
  );
  const detail = (who: number): string => `${round(perFrame(who))} ms and ${round(perFrame(1))} ms`;
  report("frames(): times v4l2-ctl's CPU a frame", perFrame(0) / perFrame(1), detail(0));
  report(
    "frames({ lend: true }): times v4l2-ctl's CPU a frame",
    perFrame(2) / perFrame(1),
    `${detail(2)}; ${total(2, 'drops')} drops`,
    2.5,
  );
}
