// Streams from vivid, with copied frames and with lent ones, and hears an event. It must then end by itself.
import assert from 'node:assert/strict';
import { camera, withVideoNode } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { firstValueFrom, lastValueFrom, map, take, toArray } from 'rxjs';

const { path } = linuxKernel.nodes().find(({ name }) => name === 'vivid-000-vid-cap');
const request = { device: path, code: { exact: 'RGB3' }, width: { exact: 320 }, frameRate: 15 };

function look({ sequence, planes: [plane] }) {
  // The second colour bar.
  const [red, green, blue] = plane.subarray((170 * 320 + 60) * 3);
  return { sequence, length: plane.length, isYellow: red > 180 && green > 180 && blue < 10 };
}

for (const lend of [false, true]) {
  // More frames than buffers, so that each buffer is used again.
  const frames = await lastValueFrom(camera(request, { lend, buffers: 3 }).pipe(map(look), take(8), toArray()));
  assert.equal(frames.length, 8);
  assert.ok(frames[7].sequence > frames[0].sequence);
  for (const { length, isYellow } of frames) assert.deepEqual([length, isYellow], [320 * 180 * 3, true]);
}

async function hearChange(video) {
  const value = (await lastValueFrom(video.getControl('integer_32_bits'))) + 1;
  const event = firstValueFrom(video.events({ controls: ['integer_32_bits'] }));
  await lastValueFrom(video.setControl('integer_32_bits', value));
  assert.equal((await event).value, value);
}
await lastValueFrom(withVideoNode(path, hearChange));

console.log('Streamed');
