import { readdirSync, readFileSync, rmSync } from 'node:fs';
import sharp from 'sharp';
import { cwd, expectBars, expectRunsOnFake, run, runOnFakes } from './support/examples';

const endings = {
  'bandwidth-cap': '\nMJPG 1280x720 at 30 fps',
  'carry-through-scaler': 'Scaler: RGB888_1X24 640x360\nMemory: RGB3 640x360',
  'compose-negotiation': 'one.\nTried: JPEG_1X8 1920x1080 at 30 fps\nApplied: JPEG_1X8 1920x1080 at 30 fps',
  'configure-pipeline': 'RGB3 640x360, in 11 steps\nCaptured 691200 bytes',
  'fall-back': 'Yes: JPEG_1X8 1920x1080 at 30 fps',
  'hand-off': 'image/jpeg,width=1280,height=720,framerate=30/1 ! fakesink',
  'list-modes': 'SRGGB8_1X8 2592x1944 at 15 fps',
  'marble-test': 'Both marble tests passed, on a fake.',
  overlay: 'Feeding /dev/video2\nA reader sees YU12 640x480 at 30 fps',
  'quick-start': 'Saved photo.jpg, 1280x720',
  renegotiate: 'MJPG 640x480\nA frame of MJPG 1280x720\nA frame of MJPG 320x240',
  'save-picture': 'Saved frame.png, 640x480',
  'survive-unplug': 'Capturing at frame 0\nResumed at frame 0',
};

const names = readdirSync(`${__dirname}/../src`).flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : []));

// These have tests of their own: two use the real cameras unless told otherwise, and the others need ffmpeg.
const testedApart = ['photo', 'viewer', 'record', 'motion-detector', 'live-video'];

it.each(names.filter((name) => !testedApart.includes(name)))('%s runs on a fake, and says so', (name) => {
  expectRunsOnFake(name, endings[name]);
});

it('the saved picture has the colour bars', async () => {
  run('save-picture');
  await expectBars('frame.png', 640);
});

it.each([
  [['uvcWebcam'], 1280],
  [['vimc'], 1280],
  [['loadDevices', `${__dirname}/../../packages/testing/test/fixtures/boards/rk3399.snapshot.json`], 1280],
])('photo, unchanged, saves the colour bars of %j', async (fake, width) => {
  rmSync(`${cwd}/photo.jpg`, { force: true });
  expect(runOnFakes(fake, 'photo')).toMatchObject({ stderr: '', status: 0 });
  await expectBars('photo.jpg', width);
});

it('photo, unchanged, saves a true and upright picture from a Raspberry Pi', async () => {
  expect(runOnFakes(['raspberryPi', { lux: 300, kelvin: 2900 }], 'photo')).toMatchObject({ stderr: '', status: 0 });
  const { data, info } = await sharp(`${cwd}/photo.jpg`).raw().toBuffer({ resolveWithObject: true });
  expect([info.width, info.height]).toEqual([1280, 720]);
  // The chart's white is at the bottom left, and its black at the bottom right.
  const bottomLine = data.subarray(3 * 1280 * 710);
  for (const value of bottomLine.subarray(300, 303)) expect(Math.abs(value - 235)).toBeLessThanOrEqual(12);
  for (const value of bottomLine.subarray(3600, 3603)) expect(Math.abs(value - 50)).toBeLessThanOrEqual(8);
});

it('the README shows what quick-start really prints', () => {
  expect(readFileSync(`${__dirname}/../../README.md`, 'utf8')).toContain(run('quick-start').stdout);
});

it('a path that is no camera gets a message, not a stack trace', () => {
  expect(run('quick-start', __filename)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^No camera matches [^\n]*\n$/),
  });
});
