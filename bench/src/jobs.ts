// Whole jobs on 1080p frames, as CPU beside ffmpeg or sharp alone.
import { saveVideo, toJpeg, toRgb } from '@rx-v4l2/picture';
import { lastValueFrom, map, take, timer } from 'rxjs';
import sharp from 'sharp';
import { cpuOf, cpuOfCommand } from './cpu';
import { compare, cpuForEach, ffmpegForEach, frameOf, MJPEG, pictureOf, runJobs } from './footage';
import type { Effort, Footage } from './footage';
import { report } from './measure';
import { rgba } from './rgba';

async function jpeg(footage: Footage): Promise<void> {
  await compare("YUYV to JPEG: times ffmpeg's CPU", 1, footage.rounds, {
    ours: () => cpuForEach(footage.frames, (index) => pictureOf(footage.frameAt(index), toJpeg())),
    theirs: () => ffmpegForEach(footage, MJPEG),
  });
  const theirs = Number(await footage.run(`${footage.ffmpeg} -frames:v 1 ${MJPEG} | wc -c`));
  const { data } = await pictureOf(footage.frameAt(0), toJpeg());
  report("  its file: times the size of ffmpeg's", data.length / theirs, `${data.length} and ${theirs} bytes`);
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
  return runJobs(folder, effort, [rgba, jpeg, modelInput, video]);
}
