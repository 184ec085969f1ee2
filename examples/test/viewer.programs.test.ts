import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { chromium } from 'playwright-core';
import { children, start } from './support/viewer';

const NAME = '<img src=x onerror=alert(1)>';
let browser;

async function open(url, context = browser) {
  const page = await context.newPage();
  await page.setViewportSize({ width: 1100, height: 700 });
  await page.goto(url, { waitUntil: 'commit' });
  await page.locator('#controls label').first().waitFor();
  return page;
}

const until = (page, condition) => page.locator(condition).waitFor();
const liveWidth = (page, width) =>
  page.locator('#live').evaluate(async (image, wanted) => {
    while (image.naturalWidth !== wanted) await new Promise((resolve) => setTimeout(resolve, 20));
    return image.naturalHeight;
  }, width);
const brightnessAt = async (url) =>
  (await (await fetch(`${url}controls`)).json()).find(({ key }) => key === 'brightness').value;

beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({ executablePath });
});
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
});
afterAll(() => browser?.close());

it('shows the picture, and changes the size, a control and the camera', async () => {
  const url = await start();
  const page = await open(url);
  expect(await liveWidth(page, 1280)).toBe(720);
  await until(page, '#graph');
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });

  await page.getByLabel('Brightness').fill('20');
  await page.selectOption('#size', '640x480');
  expect(await liveWidth(page, 640)).toBe(480);
  expect(await brightnessAt(url)).toBe(20);

  await page.selectOption('#camera', { label: 'Sensor A' });
  await until(page, '#status:has-text("RGB3 640x480")');
  await until(page, '#controls :text("Test Pattern")');
  expect(await (await fetch(new URL(await page.getAttribute('#graph', 'src'), url))).text()).toContain('Debayer A');
  expect(await page.textContent('#problem')).toBe('');
});

it('works in more tabs than Chromium has connections for one site', async () => {
  const url = await start([['uvcWebcam']]);
  const context = await browser.newContext();
  const tabs = [];
  for (let count = 0; count < 7; count++) tabs.push(await open(url, context));
  await tabs[0].selectOption('#size', '640x480');
  for (const tab of tabs) expect(await liveWidth(tab, 640)).toBe(480);
});

it('says so while the camera is unplugged, and goes on when it is back', async () => {
  const page = await open(await start([['uvcWebcam']]));
  children[0].kill('SIGUSR2');
  await until(page, '#status:has-text("Waiting for the camera")');
  children[0].kill('SIGUSR2');
  await until(page, '#status:has-text("MJPG 1280x720")');
  expect(await page.textContent('#problem')).toBe('');
});

it('goes on at a size that was chosen while the camera was unplugged', async () => {
  const page = await open(await start([['uvcWebcam']]));
  children[0].kill('SIGUSR2');
  await until(page, '#status:has-text("Waiting for the camera")');
  await page.selectOption('#size', '640x480');
  await until(page, '#problem:has-text("no camera")');
  children[0].kill('SIGUSR2');
  expect(await liveWidth(page, 640)).toBe(480);
});

it("keeps a device's names as text", async () => {
  const url = await start([['uvcWebcam', { name: NAME, controls: [{ id: 0x980900, name: NAME, menu: [NAME] }] }]]);
  const page = await open(url);
  expect(await page.locator('#camera option, #controls span, #controls option').allTextContents()).toEqual([
    NAME,
    NAME,
    NAME,
  ]);
  expect(await page.locator('img').count()).toBe(2);
  expect(await (await fetch(`${url}graph.svg`)).text()).toContain('&lt;img src=x');
});

it("cannot be driven, watched or framed by another site's page", async () => {
  const url = await start();
  const other = createServer((_, response) => response.end('<!doctype html>')).listen(0, '127.0.0.1');
  await once(other, 'listening');
  const page = await browser.newPage();
  await page.goto(`http://localhost:${other.address().port}/`).finally(() => other.close());
  const outcome = await page.evaluate(async (viewer) => {
    const { document, Image } = globalThis;
    await fetch(`${viewer}controls`, { method: 'POST', mode: 'no-cors', body: '{"brightness":9}' }).catch(() => {});
    await new Promise((onload) =>
      document.body.append(Object.assign(document.createElement('iframe'), { src: viewer, onload })),
    );
    return new Promise((resolve) =>
      Object.assign(new Image(), {
        src: `${viewer}graph.svg`,
        onload: () => resolve('seen'),
        onerror: () => resolve('refused'),
      }),
    );
  }, url);
  expect([outcome, await brightnessAt(url), await page.frames()[1].locator('#live').count()]).toEqual([
    'refused',
    0,
    0,
  ]);

  const [response] = await once(request(`${url}cameras`, { headers: { host: 'rebound.example' } }).end(), 'response');
  expect(response.resume().statusCode).toBe(403);
});
