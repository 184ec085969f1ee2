// With `node --import`, makes /dev/video0 a fake that looks at a clock: 16 bars, the low bits of Date.now().
import { linuxKernel } from '@rx-v4l2/ioctl';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';

function paint([plane], { width, height }) {
  const now = Date.now() % 65536;
  const line = new Uint8Array(2 * width).fill(128);
  for (let x = 0; x < width; x++) line[2 * x] = (now >> Math.floor((16 * x) / width)) & 1 ? 235 : 16;
  for (let y = 0; y < height; y++) plane.set(line, y * line.length);
}

const camera = fakeVideoNode({ formats: [{ code: 'YUYV', sizes: ['640x480'], rates: [30] }], paint });
const fake = fakeKernel([camera], { log: false });
for (const key of Object.keys(linuxKernel)) linuxKernel[key] = fake[key]?.bind?.(fake) ?? fake[key];
