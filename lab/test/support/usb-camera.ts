import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from './guest';

export function plug(...flags) {
  const [pid, video, media] = run('usb-camera', ...flags.map(String))
    .trim()
    .split(' ');
  let isIn = true;
  const pull = () => {
    if (isIn) process.kill(Number(pid));
    isIn = false;
  };
  async function unplug() {
    pull();
    while (existsSync(media) || existsSync(video)) await sleep(10);
  }
  return { video, media, pull, unplug };
}

export async function withUsbCamera(flags, use) {
  const camera = plug(...flags);
  try {
    return await use(camera);
  } finally {
    await camera.unplug();
  }
}
