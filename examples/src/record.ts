// Records 60 frames with ffmpeg, as clip.mp4 or under the name given after the device.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { camera, describeFormat, type CapturedFrame } from '@rx-v4l2/core';
import { ffmpegInput } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { take } from 'rxjs';
import { eachValueFrom } from 'rxjs-for-await';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const file = process.argv[3] ?? 'clip.mp4';

// Frames wait in memory while ffmpeg is behind. For a long recording, choose a size that it can keep up with.
const frames = eachValueFrom(camera({ device: path, width: 640, frameRate: 30 }, options).pipe(take(60)));

/** Only a frame tells which format the camera chose, so ffmpeg starts at the first. */
async function record(first: CapturedFrame): Promise<void> {
  const { args, bytesOf } = ffmpegInput(first.format);
  const output = ['-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p', '-y', resolve(file)];
  const ffmpeg = spawn('ffmpeg', ['-v', 'error', ...args, ...output], { stdio: ['pipe', 'inherit', 'inherit'] });
  async function* bytes(): AsyncGenerator<Uint8Array> {
    yield bytesOf(first) ?? new Uint8Array();
    for await (const frame of frames) yield bytesOf(frame) ?? new Uint8Array();
  }
  await Promise.all([once(ffmpeg, 'close'), pipeline(bytes, ffmpeg.stdin)]);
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
