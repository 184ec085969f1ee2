// Saves one picture as frame.png, or under the name given after the device. A name that ends in .jpg gives a JPEG.
import { writeFileSync } from 'node:fs';
import { camera } from '@rx-v4l2/core';
import { toJpeg, toPng } from '@rx-v4l2/picture';
import { usbWebcam } from '@rx-v4l2/testing';
import { first, skip } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const file = process.argv[3] ?? 'frame.png';

camera({ device: path, width: 640, frameRate: 30 }, options)
  // A camera's first frames are dark, while its exposure settles.
  .pipe(skip(5), /\.jpe?g$/i.test(file) ? toJpeg() : toPng(), first())
  .subscribe({
    next({ data, width, height }) {
      writeFileSync(file, data);
      console.log(`Saved ${file}, ${width}x${height}`);
    },
    error: report,
  });
