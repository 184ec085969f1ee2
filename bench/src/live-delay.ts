// How long a frame takes to reach Chromium's screen, through the example live-video.
import { execFileSync, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';
import { median, report, round } from './measure';

/** Runs in the page. It reads the clock that each frame shows, and compares it with when that frame is shown. */
const WATCH = `(async () => {
  const video = document.querySelector('video');
  const canvas = new OffscreenCanvas(16, 1).getContext('2d', { willReadFrequently: true });
  canvas.imageSmoothingEnabled = false;
  const delays = [];
  while (delays.length < 450) {
    const shown = await new Promise((resolve) => video.requestVideoFrameCallback((_, frame) => resolve(frame)));
    canvas.drawImage(video, 0, 0, 16, 1);
    const { data } = canvas.getImageData(0, 0, 16, 1);
    let drawn = 0;
    for (let bit = 0; bit < 16; bit++) if (data[4 * bit] > 128) drawn += 2 ** bit;
    delays.push((performance.timeOrigin + shown.expectedDisplayTime - drawn) % 65536);
  }
  return delays;
})()`;

async function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const match = /http:\S+/.exec(line);
    if (match) return match[0];
  }
  throw new Error('The example gave no address');
}

export async function liveDelay(): Promise<void> {
  const args = ['--import', './bench/clock-camera.mjs', 'examples/dist/live-video.js', '/dev/video0'];
  const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    await page.goto(await addressIn(server.stdout));
    // In the first seconds, the player makes up for the time that ffmpeg took to start.
    const delays = (await page.evaluate<number[]>(WATCH)).slice(150);
    const range = `from ${round(Math.min(...delays))} to ${round(Math.max(...delays))}`;
    report('toVideo(): milliseconds from a frame to the screen', Math.round(median(delays)), range);
  } finally {
    await browser.close();
    server.kill();
  }
}
