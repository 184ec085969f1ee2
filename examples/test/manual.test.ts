// Runs the programs of the README and the tutorial as they are printed, on a fake webcam.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';

const cwd = mkdtempSync(`${tmpdir()}/manual-`);
symlinkSync(`${__dirname}/../node_modules`, `${cwd}/node_modules`);
afterAll(() => rmSync(cwd, { recursive: true }));

const read = (file) => readFileSync(`${__dirname}/../../${file}`, 'utf8');
const programsOf = (file) =>
  [...read(file).matchAll(/^```ts\n(.*?)^```/gms)].map(([, program], at) => [file, at, program]);

function run(program) {
  const args = ['--import', `${__dirname}/support/fake-machine.mjs`, '--input-type=module', '-e', program];
  const env = { ...process.env, FAKES: '[["uvcWebcam"]]' };
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8', timeout: 50_000 });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout;
}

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

it.each([
  ['docs/frames.md', 'for await', undefined],
  ['docs/frames.md', 'Readable', 'clip.mjpg'],
  ['docs/pictures.md', 'ffmpegInput', 'clip.mp4'],
])('%s: the program with %s runs to its end', (file, word, made) => {
  const output = run(programsOf(file).find(([, , program]) => program.includes(word))[2]);
  if (made) expect(existsSync(`${cwd}/${made}`) && readFileSync(`${cwd}/${made}`).length).toBeGreaterThan(1000);
  else expect(output).toMatch(/^0\n[^]*1\d\n$/);
});
