import { statSync } from 'node:fs';
import { cwd, programWith, run } from './support/manual';

it('docs/pictures.md: the program with ffmpegInput runs to its end', () => {
  run(programWith('docs/pictures.md', 'ffmpegInput'));
  expect(statSync(`${cwd}/clip.mp4`).size).toBeGreaterThan(1000);
});
