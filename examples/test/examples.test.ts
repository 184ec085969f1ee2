import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import sharp from 'sharp';
import { barError } from '../../test-support/pictures';

const cwd = mkdtempSync(`${tmpdir()}/examples-`);
afterAll(() => rmSync(cwd, { recursive: true }));

const run = (name, ...args) =>
  spawnSync(process.execPath, [`${__dirname}/../dist/${name}.js`, ...args], { cwd, encoding: 'utf8', timeout: 50_000 });

const endings = {
  'bandwidth-cap': '\nMJPG 1280x720 at 30 fps',
  'carry-through-scaler': 'Scaler: RGB888_1X24 640x360\nMemory: RGB3 640x360',
  'compose-negotiation': 'one.\nTried: JPEG_1X8 1920x1080 at 30 fps\nApplied: JPEG_1X8 1920x1080 at 30 fps',
  'configure-pipeline': 'RGB3 640x360, in 11 steps\nCaptured 691200 bytes',
  'fall-back': 'Yes: JPEG_1X8 1920x1080 at 30 fps',
  'hand-off': 'image/jpeg,width=1280,height=720,framerate=30/1 ! fakesink',
  'list-modes': 'SRGGB8_1X8 2592x1944 at 15 fps',
  'marble-test': 'Both marble tests passed, on a fake.',
  'quick-start': 'Saved photo.jpg, 1280x720',
  record: 'Recorded clip.mp4 from MJPG 640x480 at 30 fps',
  renegotiate: 'MJPG 640x480\nA frame of MJPG 1280x720\nA frame of MJPG 320x240',
  'save-picture': 'Saved frame.png, 640x480',
  'survive-unplug': 'Capturing at frame 0\nResumed at frame 0',
};

const names = readdirSync(`${__dirname}/../src`).flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : []));

// Those two use the real cameras unless told otherwise, and have tests of their own.
it.each(names.filter((name) => name !== 'photo' && name !== 'viewer'))('%s runs on a fake, and says so', (name) => {
  const { stdout, stderr, status } = run(name);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  expect(stdout).toContain('fake');
  expect(stdout.trimEnd().slice(-endings[name].length)).toBe(endings[name]);
});

async function expectBars(file, width) {
  const { data, info } = await sharp(readFileSync(`${cwd}/${file}`))
    .raw()
    .toBuffer({ resolveWithObject: true });
  expect(info.width).toBe(width);
  expect(barError({ data, ...info }, undefined, 3)).toBeLessThanOrEqual(12);
}

it('the saved picture has the colour bars', async () => {
  run('save-picture');
  await expectBars('frame.png', 640);
});

it('the recording has 60 frames of the colour bars', async () => {
  run('record');
  const probe = ['-v', 'error', '-show_entries', 'stream=nb_frames,r_frame_rate', '-of', 'csv', 'clip.mp4'];
  expect(spawnSync('ffprobe', probe, { cwd, encoding: 'utf8' }).stdout).toBe('stream,30/1,60\n');
  spawnSync('ffmpeg', ['-i', 'clip.mp4', '-update', '1', 'last.png'], { cwd });
  await expectBars('last.png', 640);
});

const runOnFakes = (fake, name, ...args) =>
  spawnSync(
    process.execPath,
    ['--import', `${__dirname}/support/fake-machine.mjs`, `${__dirname}/../dist/${name}.js`, ...args],
    { cwd, env: { ...process.env, FAKES: JSON.stringify([fake]) }, encoding: 'utf8', timeout: 50_000 },
  );

it('the recording keeps time with a camera that is slower than it says', async () => {
  expect(runOnFakes(['dimWebcam'], 'record', '/dev/video0', 'dim.mp4').status).toBe(0);
  spawnSync('ffmpeg', ['-i', 'dim.mp4', '-update', '1', 'dim.png'], { cwd });
  // Two seconds end near the camera's frame 20, not at its frame 59.
  expect((await sharp(`${cwd}/dim.png`).raw().toBuffer())[0]).toBeLessThan(4 * 30);
});

it.each([
  ['uvcWebcam', 'no/folder.mp4', 'ffmpeg ended with 1'],
  ['brokenWebcam', 'broken.mp4', '30 frames in a row were damaged'],
])('the recording from a %s to %s says: %s', (fake, file, message) => {
  expect(runOnFakes([fake], 'record', '/dev/video0', file)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
});

it.each([
  [['uvcWebcam'], 1280],
  [['vimc'], 1280],
  [['loadDevices', `${__dirname}/../../packages/testing/test/fixtures/boards/rpi4.snapshot.json`], 1640],
  [['loadDevices', `${__dirname}/../../packages/testing/test/fixtures/boards/rk3399.snapshot.json`], 1280],
])('photo, unchanged, saves the colour bars of %j', async (fake, width) => {
  rmSync(`${cwd}/photo.jpg`, { force: true });
  expect(runOnFakes(fake, 'photo')).toMatchObject({ stderr: '', status: 0 });
  await expectBars('photo.jpg', width);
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
