// The checks of the release's own examples/test, on the programs that tsup has compiled into dist.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { after, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const cwd = mkdtempSync(`${tmpdir()}/released-`);
after(() => rmSync(cwd, { recursive: true }));

const run = (name, ...args) =>
  spawnSync(process.execPath, [here(`dist/${name}.js`), ...args], { cwd, encoding: 'utf8', timeout: 50_000 });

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

it('the programs are still those of the release', () => {
  const files = ['readme', 'src'].flatMap((folder) =>
    readdirSync(here(folder), { recursive: true }).map((file) => `${folder}/${file}`),
  );
  const hash = createHash('sha256');
  for (const file of files.filter((name) => name.endsWith('.ts')).sort()) hash.update(readFileSync(here(file)));
  assert.equal(
    hash.digest('hex'),
    '6ce27caef6c73df73ad0eb5d6bac160cd54a4fd0b7d5afe3771ea755e4f530f0',
    'A released program was edited. Put it back, and fix the packages instead.',
  );
});

for (const [name, ending] of Object.entries(endings)) {
  it(`${name} runs on a fake, and says so`, () => {
    const { stdout, stderr, status } = run(`examples/${name}`);
    assert.deepEqual({ stderr, status }, { stderr: '', status: 0 });
    assert.match(stdout, /fake/);
    assert.equal(stdout.trimEnd().slice(-ending.length), ending);
  });
}

it('the saved picture has the colour bars', () => {
  run('examples/save-picture');
  const { data } = PNG.sync.read(readFileSync(`${cwd}/frame.png`));
  const colourAt = (x) => [...data.subarray(4 * x, 4 * x + 3)].map((value) => Math.round(value / 191));
  assert.deepEqual([100, 420, 500].map(colourAt), [
    [1, 1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ]);
});

it("quick-start prints what the release's README shows", () => {
  assert.deepEqual(run('examples/quick-start').stdout.split('\n'), [
    'Device: a built-in fake. Give the path of a device to use a real one.',
    'Offers: 115 modes in 9 codes',
    'Asking: about 1280x720 at 30 fps, in YUYV if it has that',
    'Result: YUYV8_1X16 1280x720 at 30 fps',
    '',
  ]);
});

it("the README's program prints what its last comment says", () => {
  assert.equal(run('readme/program').stdout, 'UYVY8_1X16 1920x1080 at 30 fps\n');
});

it('a path that is no camera gets a message, not a stack trace', () => {
  const { status, stderr } = run('examples/quick-start', here('package.json'));
  assert.equal(status, 1);
  assert.match(stderr, /^[^\n]*(not a V4L2 device|needs Linux)[^\n]*\n$/);
});
