import { barError } from '../../test-support/pictures';
import { decode, probe } from '../../test-support/video';
import { cwd, expectRunsOnFake, runOnFakes } from './support/examples';

it('records 60 frames of the colour bars from a fake, and says so', () => {
  expectRunsOnFake('record', 'Recorded 60 frames in clip.mp4');
  const pictures = decode(`${cwd}/clip.mp4`);
  expect([pictures.length, pictures[0].width]).toEqual([60, 640]);
  expect(barError(pictures[59])).toBeLessThanOrEqual(12);
});

it('keeps time with a camera that is slower than it says', () => {
  expect(runOnFakes(['dimWebcam'], 'record', '/dev/video0', 'dim.mp4').status).toBe(0);
  // At the rate that the camera states, it would be two seconds.
  expect(probe(`${cwd}/dim.mp4`).duration).toBeGreaterThan(5700);
});

it.each([
  ['uvcWebcam', 'no/folder.mp4', /^[^\n]*no\/folder.mp4[^\n]*\n$/],
  ['brokenWebcam', 'broken.mp4', /^[^\n]*damaged[^\n]*\n$/],
])('from a %s to %s, says in one line what is wrong', (fake, file, message) => {
  expect(runOnFakes([fake], 'record', '/dev/video0', file)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
