import { spawnSync } from 'node:child_process';
import sharp from 'sharp';
import { cwd, expectBars, expectRunsOnFake, run, runOnFakes } from './support/examples';

it('record runs on a fake, and says so', () => {
  expectRunsOnFake('record', 'Recorded clip.mp4 from MJPG 640x480 at 30 fps');
});

it('the recording has 60 frames of the colour bars', async () => {
  run('record');
  const probe = ['-v', 'error', '-show_entries', 'stream=nb_frames,r_frame_rate', '-of', 'csv', 'clip.mp4'];
  expect(spawnSync('ffprobe', probe, { cwd, encoding: 'utf8' }).stdout).toBe('stream,30/1,60\n');
  spawnSync('ffmpeg', ['-i', 'clip.mp4', '-update', '1', 'last.png'], { cwd });
  await expectBars('last.png', 640);
});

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
