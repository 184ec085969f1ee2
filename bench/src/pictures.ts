// Runs outside the lab, whose emulated processor says nothing about SIMD.
import { randomBytes } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { Format, Frame } from '@rx-v4l2/core';
import { toRgba } from '@rx-v4l2/picture';
import { of } from 'rxjs';
import { mean, median, repeat, report, round, time } from './measure';
import { withShell } from './shell';

const [FRAMES, ROUNDS] = [40, 15];

/** The turn of the event loop afterwards lets garbage be collected, as it would be in a stream. */
export async function convertOnce(frame: Frame): Promise<void> {
  let length = 0;
  of(frame)
    .pipe(toRgba())
    .subscribe(({ data }) => (length = data.length));
  if (length !== 1920 * 1080 * 4) throw new Error('toRgba gave no picture');
  await setImmediate();
}

async function compare(code: 'YUYV' | 'NV12' | 'RGB3', inC: (args: string) => Promise<string>): Promise<void> {
  const format = { code, width: 1920, height: 1080, colorspace: 'srgb' } as Format;
  const frame: Frame = {
    planes: [randomBytes(1920 * 1080 * 3)],
    format,
    sequence: 0,
    timestamp: 0,
    dropped: 0,
    error: false,
  };
  const convert = (): Promise<void> => convertOnce(frame);
  const first = mean(await repeat(FRAMES, () => time(convert)));
  // Means, so that the garbage collections that the new buffers cause are counted.
  const rounds = await repeat(ROUNDS, async () => ({
    theirs: mean((await inC(`${code} ${FRAMES + 5}`)).split(' ').slice(5).map(Number)),
    ours: mean(await repeat(FRAMES, () => time(convert))),
  }));
  const [ours, theirs] = [median(rounds.map((one) => one.ours)), median(rounds.map((one) => one.theirs))];
  const ratio = median(rounds.map((one) => one.ours / one.theirs));
  const target = code === 'RGB3' ? undefined : 8;
  report(`toRgba(), 1080p ${code}: times libyuv's time`, ratio, `${round(ours)} ms and ${round(theirs)} ms`, target);
  report(`  its first ${FRAMES} frames: times libyuv's time`, first / theirs, `${round(first)} ms`);
}

export function pictures(libyuv: string): Promise<void> {
  return withShell(async (run) => {
    for (const code of ['YUYV', 'NV12', 'RGB3'] as const) await compare(code, (args) => run(`'${libyuv}' ${args}`));
  });
}
