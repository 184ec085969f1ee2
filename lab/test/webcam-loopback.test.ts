import './support/runner';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cameras, devices, withVideoNode } from '@rx-v4l2/core';
import { first, retry, take } from 'rxjs';
import { all, last } from '../../test-support/observe';
import { modprobe, nodeNamed, v4l2ctl } from './support/guest';

it('v4l2loopback is a camera, and goes on giving frames to a reader that falls behind', async () => {
  modprobe('v4l2loopback', 'card_label=loop');
  const path = nodeNamed('loop');
  v4l2ctl(path, '-c', 'keep_format=1', '--set-fmt-video-out=width=64,height=48,pixelformat=YUYV');
  const feed = `exec 3>${path}; while head -c ${64 * 48 * 2} /dev/urandom | dd bs=8k iflag=fullblock status=none >&3; do sleep 0.02; done`;
  const writer = spawn('sh', ['-c', feed]);
  try {
    expect((await last(devices().pipe(first((device) => device.path === path)))).role).toBe('capture');
    const capture = withVideoNode(path, (video) => video.frames({ timeout: 20_000 }));
    // It refuses to start until its first frame has been written.
    await last(capture.pipe(take(1), retry({ count: 50, delay: 200 })));
    expect((await all(cameras())).at(-1)).toMatchObject({ path, kind: 'colour' });
    const frames = await all(capture.pipe(take(20)));
    expect(frames.map(({ planes }) => planes[0].length)).toEqual(Array(20).fill(64 * 48 * 2));
    expect(new Set(frames.map(({ planes }) => planes[0].toString('hex', 0, 8))).size).toBeGreaterThan(10);
  } finally {
    writer.kill();
    await once(writer, 'exit');
  }
});
