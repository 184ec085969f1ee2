// The real executable, against files and pipes that fill up, stall and close.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fakeKernel, recordSnapshot, uvcWebcam } from '@rx-v4l2/testing';
import { last } from '../../../test-support/observe';

const FRAME = 640 * 480 * 2;
let cwd;
beforeEach(async () => {
  cwd = mkdtempSync(`${tmpdir()}/write-`);
  writeFileSync(`${cwd}/cam.json`, await last(recordSnapshot('/dev/video0', { kernel: fakeKernel([uvcWebcam()]) })));
});
afterEach(() => rmSync(cwd, { recursive: true }));

const shell = (script) =>
  spawnSync('bash', ['-o', 'pipefail', '-c', `rx() { "$0" "$@"; }; ${script}`, `${__dirname}/../bin/rx-v4l2.js`], {
    cwd,
    encoding: 'utf8',
    timeout: 30_000,
  });

it.each(['snapshot cam.json', 'capture cam.json -n 1 -o -'])('`%s` fails when its file is cut short', (command) => {
  expect(shell(`ulimit -f 2; rx ${command} >cut`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot write the result: EFBIG'),
  });
});

it('keeps the old photo when the new one does not fit', () => {
  writeFileSync(`${cwd}/a.jpg`, 'old');
  expect(shell('ulimit -f 2; rx capture cam.json -o a.jpg').stderr).toContain('Cannot write a.jpg: EFBIG');
  expect([readdirSync(cwd), readFileSync(`${cwd}/a.jpg`, 'utf8')]).toEqual([['a.jpg', 'cam.json'], 'old']);
});

it.each([
  ['a link', 'echo old >a; ln -s a b.jpg'],
  ['a link to nothing yet', 'ln -s a b.jpg'],
  ['a second name', 'echo old >a; ln a b.jpg'],
])('saves a photo through %s', (_, before) => {
  expect(shell(`${before}; rx capture cam.json -o b.jpg`).status).toBe(0);
  expect(readFileSync(`${cwd}/a`).readUInt16BE()).toBe(0xffd8);
});

it('keeps the owner and the mode of the photo that it replaces', () => {
  const name = `${'a'.repeat(250)}.jpg`;
  // Only root can give a file away.
  shell(`echo old >${name}; chmod 660 ${name}; chown 1:1 ${name}`);
  const { mode, uid, gid } = statSync(`${cwd}/${name}`);
  expect(shell(`umask 022; rx capture cam.json -o ${name}`).status).toBe(0);
  expect(statSync(`${cwd}/${name}`)).toMatchObject({ mode, uid, gid });
});

it('writes every frame to a named pipe', () => {
  const { stdout, status } = shell('mkfifo a.raw; wc -c <a.raw & rx capture cam.json -n 5 -o a.raw && wait');
  expect([status, Number(stdout)]).toEqual([0, 5 * FRAME]);
});

it('waits for a slow reader, also on a pipe that is non-blocking', () => {
  // Merely asking for its stream makes Node set a pipe so.
  writeFileSync(`${cwd}/unblock.cjs`, 'process.stdout');
  const { stdout } = shell(
    'node -r ./unblock.cjs "$0" capture cam.json -n 3 -o - | { head -c 1; sleep 0.5; cat; } | wc -c',
  );
  expect(Number(stdout)).toBe(3 * FRAME);
});

it('saves its photos although nobody reads its remarks', () => {
  expect(shell('rx capture cam.json -n 2 -o a.jpg 2>&1 | true').status).toBe(0);
  expect(readdirSync(cwd)).toEqual(['a-1.jpg', 'a-2.jpg', 'cam.json']);
});

it.each(['rx capture <(cat cam.json) -o a.jpg', 'cat cam.json | rx capture - -o a.jpg'])(
  'saves a photo with `%s`',
  (script) => {
    expect(shell(script)).toMatchObject({ status: 0, stderr: expect.stringContaining('Saved a.jpg') });
  },
);
