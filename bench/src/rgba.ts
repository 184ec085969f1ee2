// YUYV to RGBA beside ffmpeg. It is apart from the other jobs, so that it can also run in a process without sharp.
import { toRgba } from '@rx-v4l2/picture';
import { compare, cpuForEach, ffmpegForEach, pictureOf, runJobs, type Effort, type Footage } from './footage';

export function rgba(footage: Footage): Promise<void> {
  return compare("YUYV to RGBA: times ffmpeg's CPU", 0.35, footage.rounds, {
    ours: () => cpuForEach(footage.frames, (index) => pictureOf(footage.frameAt(index), toRgba())),
    theirs: () => ffmpegForEach(footage, '-pix_fmt rgba -f rawvideo -'),
  });
}

export const rgbaAlone = (folder: string, effort: Effort): Promise<void> => runJobs(folder, effort, [rgba]);
