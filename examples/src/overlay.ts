// A virtual camera that shows a real one with a banner over it. It feeds the v4l2loopback device that is named after
// the camera, or else the first free one, until Ctrl-C.
import { camera, describeFormat } from '@rx-v4l2/core';
import { toRgb, toVirtualCamera, type Picture } from '@rx-v4l2/picture';
import { usbWebcam, v4l2loopback } from '@rx-v4l2/testing';
import { exhaustMap, first, NEVER, tap } from 'rxjs';
import { chooseDevice, report } from './support/device';

const BANNER_RGB = [200, 0, 0];

/** Tints the lowest eighth of the picture. A picture owns its bytes, so it can be drawn on. */
function drawBanner({ data, width, height }: Picture): void {
  const start = 3 * width * Math.floor((height * 7) / 8);
  for (let at = start; at < data.length; at++) data[at] = ((data[at] ?? 0) + 3 * (BANNER_RGB[at % 3] ?? 0)) / 4;
}

const { path, options, fake } = chooseDevice(usbWebcam(), '/dev/video0');
fake?.plug(v4l2loopback({ exclusiveCaps: true }));

camera({ device: path, width: 640, height: 480 }, options)
  .pipe(
    toRgb(),
    tap(drawBanner),
    toVirtualCamera(process.argv[3], options),
    // No other program can see a fake, so this one then reads a frame back, and ends.
    exhaustMap((written) => {
      console.log(`Feeding ${written.path}`);
      return fake ? camera({ device: written.path }, options) : NEVER;
    }),
    first(),
  )
  .subscribe({ next: ({ format }) => console.log(`A reader sees ${describeFormat(format)}`), error: report });
