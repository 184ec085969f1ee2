import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { raspberryPi, usbWebcam } from '@rx-v4l2/testing';
import { score } from '../../../lab/chart-score.js';
import { barError } from '../../../test-support/pictures';
import { decode, isAlive, probe, scratchFolder, standIn, until } from '../../../test-support/video';
import { cli, on } from './support';

const folder = scratchFolder();

it('records for --seconds, and shows its progress on a terminal', async () => {
  const file = `${folder}/timed.mp4`;
  const machine = { ...on(usbWebcam()), isErrInteractive: true };
  const { status, err } = await cli(`record --size 320x240 --resize 160x --seconds 2 -o ${file}`, machine);
  expect(err).toMatch(
    /^Capturing .*\n(\r\d\.\d s, \d+ frames, \d+ dropped, 0\.0 MB){2,}\nSaved .*timed.mp4: \d\.\d s, .*\n$/,
  );
  const { width, height, duration } = probe(file);
  expect([status, width, height]).toEqual([0, 160, 120]);
  expect(Math.abs(duration - 2000)).toBeLessThanOrEqual(200);
  expect(barError(decode(file)[0])).toBeLessThanOrEqual(12);
});

it("begins a raw sensor's clip with a true picture", async () => {
  const file = `${folder}/pi.mp4`;
  await cli(`record --size 640x480 --seconds 0.3 -o ${file}`, on(raspberryPi()));
  expect(score(decode(file)[0]).error).toBeLessThanOrEqual(8);
});

it('keeps the clip, and says so, when the camera is unplugged', async () => {
  const file = `${folder}/unplugged.mp4`;
  const machine = on(usbWebcam());
  const result = cli(`record --size 320x240 -o ${file}`, machine);
  await until(() => existsSync(file));
  machine.kernel.unplug('/dev/video0');
  expect(await result).toMatchObject({
    status: 1,
    err: expect.stringMatching(/\nSaved .*\nrx-v4l2: .*device is gone/),
  });
  expect(decode(file).length).toBeGreaterThan(0);
});

it.each(['SIGINT', 'SIGTERM'])('ends the clip properly on %s to its whole group', async (signal) => {
  const file = `${folder}/${signal}.mp4`;
  const { ffmpeg, runs } = standIn(folder);
  const snapshot = `${__dirname}/../../testing/test/fixtures/vimc.v1.snapshot.json`;
  const args = ['record', snapshot, '--node', '/dev/video0', '--ffmpeg', ffmpeg, '-o', file];
  const child = spawn(`${__dirname}/../bin/rx-v4l2.js`, args, { detached: true });
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  await until(() => existsSync(file) || child.exitCode !== null);
  process.kill(-child.pid, signal);
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(said).toContain(` ${decode(file).length} frames`);
  expect(runs().filter(({ pid }) => isAlive(pid))).toEqual([]);
});
