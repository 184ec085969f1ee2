import { statSync } from 'node:fs';
import { cwd, programsOf, programWith, read, run } from './support/manual';

it.each(['README.md', 'docs/tutorial.md'].flatMap(programsOf))(
  '%s: program %i prints what it says',
  (_, __, program) => {
    expect(run(program)).toBe(
      /(\n\/\/ .*)*\n$/
        .exec(program)[0]
        .slice(1)
        .replace(/^\/\/ /gm, ''),
    );
  },
);

it("the README's first program is the example photo", () => {
  expect(read('examples/src/photo.ts')).toContain(programsOf('README.md')[0][2]);
});

it('docs/frames.md: the program with for await runs to its end', () => {
  expect(run(programWith('docs/frames.md', 'for await'))).toMatch(/^0\n[^]*1\d\n$/);
});

it('docs/frames.md: the program with Readable runs to its end', () => {
  run(programWith('docs/frames.md', 'Readable'));
  expect(statSync(`${cwd}/clip.mjpg`).size).toBeGreaterThan(1000);
});

it.each([
  ['time < 500', /^(20\n)+(200\n)+$/],
  ['v4l2loopback', /^(YU12 \d+\n)+$/],
])('docs/testing.md: the program with %s prints what its fake was given', (word, output) => {
  expect(run(programWith('docs/testing.md', word))).toMatch(output);
});
