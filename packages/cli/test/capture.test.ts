import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fakeVideoNode, raspberryPi, usbWebcam, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { interval, NEVER } from 'rxjs';
import sharp from 'sharp';
import { score } from '../../../lab/chart-score.js';
import { barError } from '../../../test-support/pictures';
import { cli, on } from './support';

let folder;
beforeEach(() => void (folder = mkdtempSync(`${tmpdir()}/capture-`)));
afterEach(() => rmSync(folder, { recursive: true }));

it.each([
  ['a.jpg', [], 'jpeg', 'MJPG 1280x720 at 30 fps'],
  ['a.JPEG', ['--code', 'yuy2', '--fps', '10', '--quality', '95'], 'jpeg', 'YUYV 1280x720 at 10 fps'],
  ['a.png', ['sensor b'], 'png', 'RGB3 1280x720'],
])('saves %s with %j', async (name, args, format, mode) => {
  const file = `${folder}/${name}`;
  expect(await cli(['capture', '--size', '1280x720', '-o', file, ...args], on(uvcWebcam(), vimc()))).toEqual({
    status: 0,
    out: '',
    err: `Capturing ${mode}\nSaved ${file}\n`,
  });
  const { data, info } = await sharp(file).raw().toBuffer({ resolveWithObject: true });
  expect([(await sharp(file).metadata()).format, info.width]).toEqual([format, 1280]);
  expect(barError({ data, ...info }, undefined, 3)).toBeLessThanOrEqual(6);
});

it.each([
  ['--resize 320x', [320, 240], 'white'],
  ['--resize 100x100 --resize-fit contain', [100, 100], 'black'],
  ['--rotate 90 --resize x320', [240, 320], 'white'],
  ['--rotate 270', [480, 640], 'black'],
  ['--mirror', [640, 480], 'black'],
  ['--crop 60x40+90+10', [60, 40], 'yellow'],
])('with %s saves %j, whose first pixel is %s', async (flags, size, colour) => {
  await cli(`capture --size 640x480 --code YUYV ${flags} -o ${folder}/a.png`, on(usbWebcam()));
  const { data, info } = await sharp(`${folder}/a.png`).raw().toBuffer({ resolveWithObject: true });
  const wanted = { white: [true, true, true], yellow: [true, true, false], black: [false, false, false] };
  expect([info.width, info.height]).toEqual(size);
  expect([...data.subarray(0, 3)].map((value) => value > 128)).toEqual(wanted[colour]);
});

it('numbers several photos, shows its progress on a terminal, and remarks on a size that was missed', async () => {
  const { err } = await cli(`capture -n 10 --skip 0 --size 1300x720 -o ${folder}/a.jpg`, {
    ...on(usbWebcam()),
    isErrInteractive: true,
  });
  expect([readdirSync(folder).length, readdirSync(folder)[0]]).toEqual([10, 'a-01.jpg']);
  expect(err).toMatch(
    /You asked for a width of 1300;.*\n\r1 of 10 frames, 0 dropped[^]*\r10 of 10 .*\nSaved .*a-01.jpg to .*a-10.jpg\n$/,
  );
});

it('writes raw frames to standard output or a file, but not to a terminal', async () => {
  const [ask, bytes] = ['capture --size max --code YUYV -n 2 -o', []];
  writeFileSync(`${folder}/a.yuv`, 'old');
  expect(await cli(`${ask} -`, { ...on(usbWebcam()), bytes })).toEqual({
    status: 0,
    out: '',
    err: 'Capturing YUYV 1920x1080 at 5 fps\n',
  });
  await cli(`${ask} ${folder}/a.yuv`, on(usbWebcam()));
  expect(bytes.map(({ length }) => length)).toEqual([1920 * 1080 * 2, 1920 * 1080 * 2]);
  expect(readFileSync(`${folder}/a.yuv`).equals(Buffer.concat(bytes))).toBe(true);
  expect((await cli(`${ask} -`, { ...on(usbWebcam()), isOutInteractive: true })).status).toBe(2);
});

it.each([
  ['a.mjpg', '640x480', 'MJPG'],
  ['a.yuv', '1280x720', 'YUYV'],
])('puts into %s what its name says', async (name, size, code) => {
  const { err } = await cli(`capture -n 1 --size ${size} -o ${folder}/${name}`, on(uvcWebcam()));
  expect(err).toContain(`Capturing ${code} ${size}`);
});

it('saves a format that it cannot read only as raw frames, and whole', async () => {
  const machine = on(fakeVideoNode({ formats: [{ code: 'Z16', sizes: ['4x2'] }] }));
  expect((await cli(`capture -o ${folder}/a.png`, machine)).err).toMatch(/cannot be made into a picture.*--code/);
  expect((await cli(`capture -n 2 -o ${folder}/a.raw`, machine)).err).toContain('with any padding');
  expect(readFileSync(`${folder}/a.raw`)).toHaveLength(2 * 16);
});

it('ends an endless stream quietly when its reader has had enough', () => {
  const snapshot = `${__dirname}/../../testing/test/fixtures/vimc.v1.snapshot.json`;
  const script = '"$0" capture "$1" --node /dev/video0 -o - | head -c 10 | wc -c';
  const { stdout, stderr, status } = spawnSync(
    'bash',
    ['-o', 'pipefail', '-c', script, `${__dirname}/../bin/rx-v4l2.js`, snapshot],
    { encoding: 'utf8', timeout: 30_000 },
  );
  expect({ stdout, stderr, status }).toEqual({
    stdout: '10\n',
    stderr: expect.stringMatching(/drawn by a fake.\nCapturing .*\n$/),
    status: 0,
  });
});

it.each([
  [['--timeout', '50'], { clock: NEVER }, 1, 'No frame came for 50 ms'],
  [['--size', '800x600', '--exact'], {}, 1, 'Nearest: MJPG 640x480'],
  [['--code', 'MJPG', '--skip', '0'], { paint: () => undefined }, 1, 'frames in a row were damaged'],
  [['garden'], {}, 1, 'The cameras are: "USB Camera"'],
  [['--quality', '101'], {}, 2, 'from 1 to 100'],
  [['-o', 'clip.mp4'], {}, 2, 'use `rx-v4l2 record`'],
  [['--rotate', '45'], {}, 2, 'Expected 0, 90, 180 or 270'],
  [['--crop', '10x10'], {}, 2, 'such as 640x480+100+50'],
  [['--size', '640x480', '--crop', '100x100+600+0'], {}, 2, 'crop'],
  [['--resize', 'x'], {}, 2, 'such as 640x480, 640x or x480'],
  [['--resize', '0x'], {}, 2, 'from 1 to 16384'],
  [['--resize', '64x48', '--fit', '--size', '64x48'], {}, 2, 'either --fit or --resize'],
  [['--resize-fit', 'fill'], {}, 2, '--resize-fit needs --resize'],
  [['--levels', '9..3'], {}, 2, 'black below white'],
  [['--mirror', '-o', 'a.raw'], {}, 2, '--mirror is for a .jpg or .png file'],
  [['-o', '/no/such/folder/a.jpg'], {}, 1, 'Cannot write /no/such/folder/a.jpg: ENOENT'],
  [['-o', 'clip.mjpg', '--code', 'YUYV'], {}, 2, 'clip.mjpg cannot hold YUYV'],
  [['-o', 'clip.h264'], {}, 1, 'H264'],
  [['--fit'], {}, 2, '--fit needs a size'],
  [['--fit', '--size', 'max'], {}, 2, '--fit needs a size'],
  [['--fit', '--size', '64x48', '--exact'], {}, 2, 'does not go with --exact'],
  [['--fit', '--size', '64x48', '-o', 'a.raw'], {}, 2, '--fit is for a .jpg or .png file'],
  [['--fit', '--size', '99999x48'], {}, 2, 'from 1 to 16384'],
  [[''], {}, 2, 'The target is empty'],
])('with %j fails, and leaves the old file alone', async (args, webcam, status, message) => {
  writeFileSync(`${folder}/a.jpg`, 'old');
  expect(await cli(['capture', '-o', `${folder}/a.jpg`, ...args], on(usbWebcam(webcam)))).toEqual({
    status,
    out: '',
    err: expect.stringContaining(message),
  });
  expect(readFileSync(`${folder}/a.jpg`, 'utf8')).toBe('old');
});

describe('on a Raspberry Pi', () => {
  async function capture(args, options) {
    const file = `${folder}/a.png`;
    const { status, err } = await cli(
      `capture ${args} -o ${file}`,
      on(raspberryPi({ clock: interval(1), ...options })),
    );
    const { data, info } = await sharp(file).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    return { status, err, size: `${info.width}x${info.height}`, ...score({ data, ...info }) };
  }

  it('saves a true picture, of exactly the size that is named with --fit', async () => {
    const { err, size, error } = await capture('--size 600x450 --fit', { lux: 50_000 });
    expect([err.split('\n').length, size]).toEqual([3, '600x450']);
    expect(error).toBeLessThanOrEqual(8);
  });

  it('saves what the sensor gives with --no-automatic', async () => {
    const { size, error } = await capture('--size 600x450 --no-automatic');
    expect(size).toBe('640x480');
    expect(error).toBeGreaterThan(40);
  });

  it('says when there is too little light', async () => {
    expect((await capture('--size 640x480', { lux: 5 })).err).toContain('too dark for the sensor at this rate');
  });
});
