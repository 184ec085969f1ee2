// Records a clip of 60 frames, as clip.mp4 or under the name given after the device. It needs ffmpeg.
import { camera } from '@rx-v4l2/core';
import { saveVideo } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { last, take } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const file = process.argv[3] ?? 'clip.mp4';

camera({ device: path, width: 640, frameRate: 30 }, options)
  .pipe(take(60), saveVideo(file), last())
  .subscribe({ next: ({ frames }) => console.log(`Recorded ${frames} frames in ${file}`), error: report });
