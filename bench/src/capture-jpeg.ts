// From a real driver's YUYV to JPEG, beside ffmpeg reading the same node.
import { camera } from '@rx-v4l2/core';
import { toJpeg } from '@rx-v4l2/picture';
import { lastValueFrom, take } from 'rxjs';
import { cpuOf, cpuOfCommand } from './cpu';
import { afterFirstFrame, compare, MJPEG } from './footage';
import { withShell } from './shell';

const FRAMES = 40;
const ROUNDS = 3;
/** An emulated processor can keep up with this, so neither side pays for frames that it then drops. */
const RATE = 2;

export function captureJpeg(device: string): Promise<void> {
  const request = { device, code: 'YUYV', width: 1280, height: 720, frameRate: RATE } as const;
  const input = `-f v4l2 -input_format yuyv422 -video_size 1280x720 -framerate ${RATE} -i ${device}`;
  const ours = (count: number): Promise<number> =>
    cpuOf(() => lastValueFrom(camera(request).pipe(toJpeg(), take(count))));
  return withShell((run) => {
    const theirs = (count: number): Promise<number> =>
      cpuOfCommand(run, `ffmpeg -nostdin -v error ${input} -frames:v ${count} -fps_mode passthrough ${MJPEG}`);
    return compare("camera() to JPEG, 720p: times ffmpeg's CPU", 1, ROUNDS, {
      ours: () => afterFirstFrame(FRAMES, ours),
      theirs: () => afterFirstFrame(FRAMES, theirs),
    });
  });
}
