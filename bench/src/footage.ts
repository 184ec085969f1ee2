// Frames of 1080p for the whole jobs, and ways to measure the CPU that each side takes for one.
import { readFileSync, rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Format, Frame } from '@rx-v4l2/core';
import type { Picture } from '@rx-v4l2/picture';
import { lastValueFrom, of, type OperatorFunction } from 'rxjs';
import { cpuOf, cpuOfCommand, type Run } from './cpu';
import { median, repeat, report, round } from './measure';
import { withShell } from './shell';

const [WIDTH, HEIGHT] = [1920, 1080];
const FRAME_BYTES = 2 * WIDTH * HEIGHT;
/** How many different frames there are. They are used over and over. */
const STORED = 10;

/** At this scale, ffmpeg's files are nearest in size to ours at quality 85. Both use the standard tables. */
export const MJPEG = '-pix_fmt yuvj420p -c:v mjpeg -q:v 4 -huffman default -f mjpeg -';

export interface Effort {
  readonly frames: number;
  readonly rounds: number;
}

export interface Footage extends Effort {
  readonly run: Run;
  readonly folder: string;
  /** An ffmpeg command as far as its input, which is the stored frames without end. */
  readonly ffmpeg: string;
  readonly frameAt: (index: number) => Frame;
}

export function frameOf(code: string, plane: Uint8Array, sequence: number): Frame {
  const interval = { numerator: 1, denominator: 30 };
  const format = { code, width: WIDTH, height: HEIGHT, colorspace: 'srgb', interval } as unknown as Format;
  return { planes: [plane], format, sequence, timestamp: (1000 * sequence) / 30, dropped: 0, error: false };
}

/** A moving test card with a sensor's noise, since flat colours would flatter an encoder. */
async function makeFootage(run: Run, folder: string, effort: Effort): Promise<Footage> {
  const file = `${folder}/footage.yuv`;
  const card = `testsrc2=size=${WIDTH}x${HEIGHT}:rate=30,noise=alls=6:allf=t`;
  await run(`ffmpeg -nostdin -v error -y -f lavfi -i ${card} -frames:v ${STORED} -pix_fmt yuyv422 '${file}'`);
  const bytes = readFileSync(file);
  const input = `-f rawvideo -pixel_format yuyv422 -video_size ${WIDTH}x${HEIGHT} -framerate 30 -stream_loop -1`;
  function frameAt(index: number): Frame {
    const start = (index % STORED) * FRAME_BYTES;
    return frameOf('YUYV', bytes.subarray(start, start + FRAME_BYTES), index);
  }
  return { ...effort, run, folder, ffmpeg: `ffmpeg -nostdin -v error -y ${input} -i '${file}'`, frameAt };
}

/** The two take turns, after one round to warm up. Each gives its milliseconds for a frame. */
export async function compare(
  what: string,
  target: number,
  rounds: number,
  sides: { ours: () => Promise<number>; theirs: () => Promise<number> },
): Promise<void> {
  await sides.ours();
  const results = await repeat(rounds, async () => ({ theirs: await sides.theirs(), ours: await sides.ours() }));
  const ms = (side: 'ours' | 'theirs'): number => round(median(results.map((one) => one[side])));
  report(what, median(results.map((one) => one.ours / one.theirs)), `${ms('ours')} ms and ${ms('theirs')} ms`, target);
}

/** The turn of the event loop after each frame lets garbage be collected, as it would be in a stream. */
export async function cpuForEach(count: number, work: (index: number) => Promise<unknown>): Promise<number> {
  const total = await cpuOf(async () => {
    for (let index = 0; index < count; index++) {
      await work(index);
      await setImmediate();
    }
  });
  return total / count;
}

export const pictureOf = (frame: Frame, operator: OperatorFunction<Frame, Picture>): Promise<Picture> =>
  lastValueFrom(of(frame).pipe(operator));

/** The CPU for each frame, without what it takes to start and to do the first one. */
export async function afterFirstFrame(frames: number, cpuFor: (count: number) => Promise<number>): Promise<number> {
  return ((await cpuFor(frames + 1)) - (await cpuFor(1))) / frames;
}

export function ffmpegForEach({ run, ffmpeg, frames }: Footage, output: string): Promise<number> {
  return afterFirstFrame(frames, (count) => cpuOfCommand(run, `${ffmpeg} -frames:v ${count} ${output}`));
}

export function runJobs(folder: string, effort: Effort, jobs: ((footage: Footage) => Promise<void>)[]): Promise<void> {
  return withShell(async (run) => {
    const footage = await makeFootage(run, folder, effort);
    for (const job of jobs) await job(footage);
    rmSync(`${folder}/footage.yuv`);
  });
}
