import { statSync } from 'node:fs';
import { probe } from '../../test-support/video';
import { cwd, programWith, run } from './support/manual';

it.each(['docs/video.md', 'docs/raspberry-pi.md'])('%s: the program with saveVideo saves a clip', (file) => {
  expect(run(programWith(file, 'saveVideo'))).toMatch(/Saved\n$/);
  expect(probe(`${cwd}/clip.mp4`).duration).toBeGreaterThan(1000);
});

it('docs/video.md: the program with ffmpegInput saves a photo', () => {
  run(programWith('docs/video.md', 'ffmpegInput'));
  expect(statSync(`${cwd}/photo.webp`).size).toBeGreaterThan(1000);
});
