// Whole jobs on 1080p frames, as CPU beside ffmpeg or sharp alone.
import { readFileSync, rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Format, Frame } from '@rx-v4l2/core';
import { saveVideo, toJpeg, toRgb, toRgba, type Picture } from '@rx-v4l2/picture';
import { lastValueFrom, of, take, timer, map, type OperatorFunction } from 'rxjs';
import sharp from 'sharp';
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

interface Footage extends Effort {
  readonly run: Run;
  readonly folder: string;
  /** An ffmpeg command as far as its input, which is the stored frames without end. */
  readonly ffmpeg: string;
  readonly frameAt: (index: number) => Frame;
}

function frameOf(code: string, plane: Uint8Array, sequence: number): Frame {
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
async function cpuForEach(count: number, work: (index: number) => Promise<unknown>): Promise<number> {
  const total = await cpuOf(async () => {
    for (let index = 0; index < count; index++) {
      await work(index);
      await setImmediate();
    }
  });
  return total / count;
}

const pictureOf = (frame: Frame, operator: OperatorFunction<Frame, Picture>): Promise<Picture> =>
  lastValueFrom(of(frame).pipe(operator));

/** What it takes to start, and to do one frame, is not counted against ffmpeg. */
async function ffmpegForEach({ run, ffmpeg, frames }: Footage, output: string): Promise<number> {
  const cpuFor = (count: number): Promise<number> => cpuOfCommand(run, `${ffmpeg} -frames:v ${count} ${output}`);
  return ((await cpuFor(frames + 1)) - (await cpuFor(1))) / frames;
}

async function jpeg(footage: Footage): Promise<void> {
  await compare("YUYV to JPEG: times ffmpeg's CPU", 1, footage.rounds, {
    ours: () => cpuForEach(footage.frames, (index) => pictureOf(footage.frameAt(index), toJpeg())),
    theirs: () => ffmpegForEach(footage, MJPEG),
  });
  const theirs = Number(await footage.run(`${footage.ffmpeg} -frames:v 1 ${MJPEG} | wc -c`));
  const { data } = await pictureOf(footage.frameAt(0), toJpeg());
  report("  its file: times the size of ffmpeg's", data.length / theirs, `${data.length} and ${theirs} bytes`);
}

function rgba(footage: Footage): Promise<void> {
  return compare("YUYV to RGBA: times ffmpeg's CPU", 0.35, footage.rounds, {
    ours: () => cpuForEach(footage.frames, (index) => pictureOf(footage.frameAt(index), toRgba())),
    theirs: () => ffmpegForEach(footage, '-pix_fmt rgba -f rawvideo -'),
  });
}

async function modelInput({ frames, rounds, frameAt }: Footage): Promise<void> {
  const { data } = await pictureOf(frameAt(0), toJpeg());
  const size = { width: 224, height: 224 };
  await compare("MJPG to 224x224 RGB: times sharp's CPU", 1.3, rounds, {
    ours: () => cpuForEach(frames, (index) => pictureOf(frameOf('MJPG', data, index), toRgb(size))),
    theirs: () => cpuForEach(frames, () => sharp(data).resize(size).raw().toBuffer()),
  });
}

/**
 * Both sides start an ffmpeg, and get their frames at one pace, since an encoder that waits finds its caches cold. That
 * pace is slow enough for none to be dropped, but the timestamps say 30 a second.
 */
async function video(footage: Footage): Promise<void> {
  const { run, ffmpeg, folder, rounds } = footage;
  const count = 2 * footage.frames;
  const file = `${folder}/clip.mp4`;
  const settings = '-pix_fmt yuv420p -c:v libx264 -preset superfast -tune zerolatency -g 60';
  const encode = async (command: string): Promise<number> =>
    (await cpuOfCommand(run, `${command} -frames:v ${count} ${settings} '${file}'`)) / count;
  const gap = 2 * (await encode(ffmpeg));
  const theirs = (): Promise<number> => encode(ffmpeg.replace(' -i ', ` -readrate ${1000 / 30 / gap} -i `));

  async function record(): Promise<void> {
    const frames = timer(0, gap).pipe(take(count), map(footage.frameAt));
    const progress = await lastValueFrom(frames.pipe(saveVideo(file, { hardware: false })));
    if (progress.frames !== count) throw new Error(`saveVideo kept ${progress.frames} of ${count} frames`);
  }
  const ours = async (): Promise<number> => (await cpuOf(record)) / count;
  await compare("YUYV to an MP4 file: times ffmpeg's CPU", 1.3, Math.ceil(rounds / 2), { ours, theirs });
}

export function jobs(folder: string, effort: Effort): Promise<void> {
  // It would give back the result of the same work from before.
  sharp.cache(false);
  return withShell(async (run) => {
    const footage = await makeFootage(run, folder, effort);
    for (const job of [rgba, jpeg, modelInput, video]) await job(footage);
    rmSync(`${folder}/footage.yuv`);
  });
}
