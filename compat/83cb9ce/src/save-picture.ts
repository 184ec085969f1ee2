// Saves one frame as frame.png, or under the name given after the device.
import { writeFileSync } from 'node:fs';
import { negotiate, withVideoNode, type Frame } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { PNG } from 'pngjs';
import { elementAt, switchMap } from 'rxjs';
import { chooseDevice, report } from './support/device';

/** YUYV holds two pixels in four bytes, here taken as BT.601 with limited range. Lines can be padded. */
function toPng({ planes: [bytes = new Uint8Array()], format }: Frame): Buffer {
  const { width, height } = format;
  const stride = format.planes?.[0]?.bytesPerLine ?? 2 * width;
  const rgba = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = (offset: number): number => bytes[y * stride + offset] ?? 0;
      const [luma, u, v] = [1.164 * (at(2 * x) - 16), at(4 * (x >> 1) + 1) - 128, at(4 * (x >> 1) + 3) - 128];
      rgba.set([luma + 1.596 * v, luma - 0.392 * u - 0.813 * v, luma + 2.017 * u, 255], 4 * (y * width + x));
    }
  }
  return PNG.sync.write(Object.assign(new PNG({ width, height }), { data: Buffer.from(rgba.buffer) }));
}

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const file = process.argv[3] ?? 'frame.png';

withVideoNode(
  path,
  (video) =>
    negotiate(video, { code: { exact: 'YUYV' }, width: 640, frameRate: 30 }).pipe(switchMap(() => video.frames())),
  options,
)
  // A camera's first frames are dark, while its exposure settles.
  .pipe(elementAt(5))
  .subscribe({
    next(frame) {
      writeFileSync(file, toPng(frame));
      console.log(`Saved ${file}, ${frame.format.width}x${frame.format.height}`);
    },
    error: report,
  });
