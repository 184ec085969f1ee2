import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { PNG } from 'pngjs';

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
  'quick-start': 'Result: YUYV8_1X16 1280x720 at 30 fps',
  renegotiate: 'MJPG 640x480\nA frame of MJPG 1280x720\nA frame of MJPG 320x240',
  'save-picture': 'Saved frame.png, 640x480',
  'survive-unplug': 'Capturing at frame 0\nDisconnected\nResumed at frame 0',
};

it.each(readdirSync(`${__dirname}/../src`).flatMap((file) => (file.endsWith('.ts') ? file.slice(0, -3) : [])))(
  '%s runs on a fake, and says so',
  (name) => {
    const { stdout, stderr, status } = run(name);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expect(stdout).toContain('fake');
    expect(stdout.trimEnd().slice(-endings[name].length)).toBe(endings[name]);
  },
);

it('the saved picture has the colour bars', () => {
  run('save-picture');
  const { data } = PNG.sync.read(readFileSync(`${cwd}/frame.png`));
  const colourAt = (x) => [...data.subarray(4 * x, 4 * x + 3)].map((value) => Math.round(value / 191));
  expect([100, 420, 500].map(colourAt)).toEqual([
    [1, 1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ]);
});

it('the README shows what quick-start really prints', () => {
  expect(readFileSync(`${__dirname}/../../README.md`, 'utf8')).toContain(run('quick-start').stdout);
});

it("the README's program prints what the README says", () => {
  const [, program, output] = /```ts\n(.*?)\/\/ ([^\n]*\n)```/s.exec(
    readFileSync(`${__dirname}/../../README.md`, 'utf8'),
  );
  expect(
    spawnSync(process.execPath, ['--input-type=module', '-e', program], { cwd: __dirname, encoding: 'utf8' }).stdout,
  ).toBe(output);
});

it('a path that is no camera gets a message, not a stack trace', () => {
  expect(run('quick-start', __filename)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^[^\n]*(not a V4L2 device|needs Linux)[^\n]*\n$/),
  });
});
