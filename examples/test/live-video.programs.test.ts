import { execFileSync, spawn } from 'node:child_process';
import { chromium } from 'playwright-core';
import sharp from 'sharp';
import { barError } from '../../test-support/pictures';
import { until } from '../../test-support/video';

let child, browser, url;

beforeAll(async () => {
  child = spawn(process.execPath, [`${__dirname}/../dist/live-video.js`], { stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.on('data', (text) => (url ??= /http:\S+/.exec(text)?.[0]));
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({ executablePath });
  await until(() => url);
});
afterAll(async () => {
  await browser?.close();
  child.kill();
});

async function expectPlaysBars(path) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.locator('video').evaluate(async (video) => {
    for (let shown = 0; shown < 30; shown++) await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
  });
  const screenshot = await page.locator('video').screenshot({ path });
  const { data, info } = await sharp(screenshot).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  expect([info.width, info.height]).toEqual([640, 480]);
  expect(barError({ data, ...info })).toBeLessThanOrEqual(12);
}

it('plays in Chromium as it comes, also in a tab that joins later', async () => {
  await expectPlaysBars(process.env.SCREENSHOT);
  await expectPlaysBars();
});

it('gives no video to one who lacks the address', async () => {
  expect((await fetch(new URL('/video.mp4', url))).status).toBe(404);
});
