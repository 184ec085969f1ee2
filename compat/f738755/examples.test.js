// The checks of the release's own examples/test, on the programs that tsup has compiled into dist.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { after, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const cwd = mkdtempSync(`${tmpdir()}/released-`);
after(() => rmSync(cwd, { recursive: true }));

/** Runs a program that must succeed, and gives what it printed. `fake` takes the place of the machine's cameras. */
function run(name, fake) {
  const flags = fake ? ['--import', here('../../examples/test/support/fake-machine.mjs')] : [];
  const options = { cwd, env: { ...process.env, FAKES: JSON.stringify([[fake]]) }, encoding: 'utf8', timeout: 50_000 };
  const { stdout, stderr, status } = spawnSync(process.execPath, [...flags, here(`dist/${name}.js`)], options);
  assert.deepEqual({ stderr, status }, { stderr: '', status: 0 });
  return stdout;
}

/** Looks at the yellow, the red and the blue bar. */
async function assertBars(file, width) {
  const { data, info } = await sharp(readFileSync(`${cwd}/${file}`))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const colourOf = (bar) => {
    const at = info.channels * Math.floor(((bar + 0.5) * width) / 8);
    return [...data.subarray(at, at + 3)].map((value) => Math.round(value / 191)).join('');
  };
  assert.deepEqual([info.width, ...[1, 5, 6].map(colourOf)], [width, '110', '100', '001']);
}

const endings = {
  'bandwidth-cap': '\nMJPG 1280x720 at 30 fps',
  'carry-through-scaler': 'Scaler: RGB888_1X24 640x360\nMemory: RGB3 640x360',
  'compose-negotiation': 'one.\nTried: JPEG_1X8 1920x1080 at 30 fps\nApplied: JPEG_1X8 1920x1080 at 30 fps',
  'configure-pipeline': 'RGB3 640x360, in 11 steps\nCaptured 691200 bytes',
  'fall-back': 'Yes: JPEG_1X8 1920x1080 at 30 fps',
  'hand-off': 'image/jpeg,width=1280,height=720,framerate=30/1 ! fakesink',
  'list-modes': 'SRGGB8_1X8 2592x1944 at 15 fps',
  'marble-test': 'Both marble tests passed, on a fake.',
  'quick-start': 'Sizes: 1920x1080, 1280x720, 640x480, 640x360, 320x240, 160x120\nSaved photo.jpg, 1280x720',
  record: 'Recorded clip.mp4 from MJPG 640x480 at 30 fps',
  renegotiate: 'MJPG 640x480\nA frame of MJPG 1280x720\nA frame of MJPG 320x240',
  'save-picture': 'Saved frame.png, 640x480',
  'survive-unplug': 'Capturing at frame 0\nResumed at frame 0',
};

it('the programs are still those of the release', () => {
  const files = ['readme', 'src', 'viewer-page'].flatMap((folder) =>
    readdirSync(here(folder), { recursive: true }).map((file) => here(`${folder}/${file}`)),
  );
  const hash = createHash('sha256');
  for (const file of files.filter((name) => statSync(name).isFile()).sort()) hash.update(readFileSync(file));
  assert.equal(
    hash.digest('hex'),
    '089de894022ebf4b230ab22354056415840df8d11424b273dcdca58462c9d206',
    'A released program was edited. Put it back, and fix the packages instead.',
  );
});

for (const [name, ending] of Object.entries(endings)) {
  it(`${name} runs on a fake, and says so`, () => {
    const stdout = run(name);
    assert.match(stdout, /fake/);
    assert.equal(stdout.trimEnd().slice(-ending.length), ending);
  });
}

it('the saved picture has the colour bars', async () => {
  run('save-picture');
  await assertBars('frame.png', 640);
});

it('the recording has 60 frames of the colour bars', async () => {
  run('record');
  const probe = ['-v', 'error', '-show_entries', 'stream=nb_frames,r_frame_rate', '-of', 'csv', 'clip.mp4'];
  assert.equal(spawnSync('ffprobe', probe, { cwd, encoding: 'utf8' }).stdout, 'stream,30/1,60\n');
  spawnSync('ffmpeg', ['-i', 'clip.mp4', '-update', '1', 'last.png'], { cwd });
  await assertBars('last.png', 640);
});

for (const [name, fake] of [
  ['photo', 'uvcWebcam'],
  ['photo', 'vimc'],
  ['readme/photo', 'uvcWebcam'],
]) {
  it(`${name} saves the colour bars of ${fake}`, async () => {
    rmSync(`${cwd}/photo.jpg`, { force: true });
    run(name, fake);
    await assertBars('photo.jpg', 1280);
  });
}

it("the README's second program prints what its last comment says", () => {
  assert.equal(run('readme/program', 'uvcWebcam'), 'MJPG 1920x1080 at 30 fps\n');
});

it('the viewer serves its page, the controls and live pictures', async (test) => {
  const child = spawn(process.execPath, [here('dist/viewer.js'), '--fake', '--port', '0']);
  test.after(() => child.kill());
  const [url] = /http:\S+/.exec(String(await once(child.stdout, 'data')));
  assert.match(await (await fetch(url)).text(), /rx-v4l2 viewer/);
  assert.match(await (await fetch(`${url}controls`)).text(), /"key":"brightness"/);
  const reader = (await fetch(`${url}live`)).body.getReader();
  assert.match(Buffer.from((await reader.read()).value).toString('latin1'), /image\/jpeg/);
  await reader.cancel();
});
