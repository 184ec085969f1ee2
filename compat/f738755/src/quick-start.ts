// What `pnpm start` runs: ask a camera what it can do, then save a picture.
import { writeFileSync } from 'node:fs';
import { withCamera } from '@rx-v4l2/core';
import { toJpeg } from '@rx-v4l2/picture';
import { uvcWebcam } from '@rx-v4l2/testing';
import { concat, first, map, skip } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(uvcWebcam(), '/dev/video0');

withCamera(
  path,
  (camera) =>
    concat(
      camera
        .sizes()
        .pipe(map((sizes) => `Sizes: ${sizes.map(({ width, height }) => `${width}x${height}`).join(', ')}`)),
      camera.frames({ width: 1280, height: 720 }).pipe(
        skip(5),
        toJpeg(),
        first(),
        map(({ data, width, height }) => {
          writeFileSync('photo.jpg', data);
          return `Saved photo.jpg, ${width}x${height}`;
        }),
      ),
    ),
  options,
).subscribe({ next: console.log, error: report });
