import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { applyPlan, planPipeline, withMedia } from '@rx-v4l2/core';
import { profiles } from '../../../test-support/contract';
import { last } from '../../../test-support/observe';

export const has = profiles[process.env.LAB_PROFILE];

export const run = (command, ...args) =>
  execFileSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 26, stdio: 'pipe' });

export const v4l2ctl = (path, ...args) => run('v4l2-ctl', '-d', path, ...args);

/** Finds a node without the code under test. */
export function nodeNamed(name) {
  const folder = '/sys/class/video4linux';
  const node = readdirSync(folder).find((one) => readFileSync(`${folder}/${one}/name`, 'utf8').trim() === name);
  if (!node) throw new Error(`The lab has no node named ${name}`);
  return `/dev/${node}`;
}

export const mediaOf = (driver) =>
  `/dev/${readdirSync(`/sys/devices/platform/${driver}.0`).find((name) => name.startsWith('media'))}`;

export const bind = (driver, action) => writeFileSync(`/sys/bus/platform/drivers/${driver}/${action}`, `${driver}.0`);

/** Probes a driver anew, which gives it the state that it boots with. */
export function reset(driver) {
  bind(driver, 'unbind');
  bind(driver, 'bind');
}

export const descriptors = () => readdirSync('/proc/self/fd').length;

export const mappings = () =>
  readFileSync('/proc/self/maps', 'utf8')
    .split('\n')
    .filter((line) => line.includes('/dev/video')).length;

export const vimc = (use) => withMedia(mediaOf('vimc'), use);

export const setUp = (request) => last(vimc((media) => planPipeline(media, request).pipe(applyPlan(media))));

/** The bytes of one frame as v4l2-ctl captures it, or 0 if the kernel refuses to start. It exits with 0 either way. */
export function streamedBytes(name) {
  writeFileSync('/run/frame', '');
  const { stdout, stderr } = spawnSync(
    'v4l2-ctl',
    ['-d', nodeNamed(name), '--stream-mmap', '--stream-count=1', '--stream-to=/run/frame'],
    { encoding: 'utf8' },
  );
  const { size } = statSync('/run/frame');
  if (size === 0) expect(stdout + stderr).toMatch(/VIDIOC_STREAMON.*Broken pipe/);
  return size;
}

/** Runs a program in a process of its own, with `v4l2` and `rx` at hand. `before` is a script that changes its mounts. */
export function program(source, { flags = [], uid, before } = {}) {
  // The checkout may be in a folder that the other user cannot enter.
  const loadNative = 'await rx.lastValueFrom(v4l2.devices());';
  const imports = "import library from '../lab/dist/library.cjs'; const { v4l2, rx } = library;";
  const { stdout, stderr, status } = spawnSync(
    before ? 'unshare' : process.execPath,
    [
      ...(before
        ? ['-m', '--propagation', 'unchanged', 'sh', '-ec', `${before}; exec "$@"`, 'sh', process.execPath]
        : []),
      ...flags,
      '--input-type=module',
      '-e',
      `${imports} ${uid ? `${loadNative} process.seteuid(${uid});` : ''} ${source}`,
    ],
    {
      cwd: 'examples',
      encoding: 'utf8',
      timeout: 600_000,
    },
  );
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return JSON.parse(stdout);
}

/** The modules are in the first process's root. */
export const modprobe = (...args) => run('busybox', 'chroot', '/proc/1/root', '/bin/modprobe', ...args);
