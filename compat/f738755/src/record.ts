// Records a clip of 60 frames with ffmpeg, as clip.mp4 or under the name given after the device.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { camera, describeFormat, toFrameRate, V4l2Error, type CapturedFrame } from '@rx-v4l2/core';
import { ffmpegInput, type FfmpegInput } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { eachValueFrom } from 'rxjs-for-await';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const file = process.argv[3] ?? 'clip.mp4';

const LENGTH = 60;
const MOST_DAMAGED = 30;

// Frames wait in memory while ffmpeg is behind. For a long recording, choose a size that it can keep up with.
const frames = eachValueFrom(camera({ device: path, width: 640, frameRate: 30 }, options));

/**
 * ffmpeg plays frames at the rate that it was told, but in dim light a webcam sends fewer than it says. So a frame that
 * comes late is repeated until the clip has caught up.
 */
async function* atSteadyRate(first: CapturedFrame, bytesOf: FfmpegInput['bytesOf']): AsyncGenerator<Uint8Array> {
  const { interval } = first.format;
  const perMillisecond = interval ? toFrameRate(interval) / 1000 : 0;
  let [written, damaged] = [0, 0];
  for (let frame: CapturedFrame | undefined = first; frame; frame = (await frames.next()).value as typeof frame) {
    const bytes = bytesOf(frame);
    damaged = bytes ? 0 : damaged + 1;
    if (damaged === MOST_DAMAGED) throw new Error(`${damaged} frames in a row were damaged`);
    if (!bytes) continue;
    const due = Math.min((frame.timestamp - first.timestamp) * perMillisecond, LENGTH);
    do yield bytes;
    while (++written < due);
    if (written === LENGTH) return;
  }
}

/** Only a frame tells which format the camera chose, so ffmpeg starts at the first. */
async function record(first: CapturedFrame): Promise<void> {
  const { args, bytesOf } = ffmpegInput(first.format);
  const output = ['-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p', '-y', resolve(file)];
  const ffmpeg = spawn('ffmpeg', ['-v', 'error', ...args, ...output], { stdio: ['pipe', 'inherit', 'inherit'] });
  // If ffmpeg fails, writing to it fails too, but its own ending says more. If the camera fails, that says most.
  const writing = pipeline(atSteadyRate(first, bytesOf), ffmpeg.stdin).catch((error: NodeJS.ErrnoException) => {
    if (error instanceof V4l2Error || !error.code) throw error;
  });
  await Promise.all([once(ffmpeg, 'close'), writing]);
  if (ffmpeg.exitCode !== 0) throw new Error(`ffmpeg ended with ${ffmpeg.exitCode ?? ffmpeg.signalCode}`);
  console.log(`Recorded ${file} from ${describeFormat(first.format)}`);
}

try {
  const first = await frames.next();
  if (!first.done) await record(first.value);
} catch (error) {
  report(error);
} finally {
  await frames.return?.();
}
