// Finds the manual's programs, and runs them as they are printed, on a fake webcam.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';

export const cwd = mkdtempSync(`${tmpdir()}/manual-`);
symlinkSync(`${__dirname}/../../node_modules`, `${cwd}/node_modules`);
afterAll(() => rmSync(cwd, { recursive: true }));

export const read = (file) => readFileSync(`${__dirname}/../../../${file}`, 'utf8');
export const programsOf = (file) =>
  [...read(file).matchAll(/^```ts\n(.*?)^```/gms)].map(([, program], at) => [file, at, program]);

export function run(program) {
  const args = ['--import', `${__dirname}/fake-machine.mjs`, '--input-type=module', '-e', program];
  const env = { ...process.env, FAKES: '[["uvcWebcam"]]' };
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8', timeout: 50_000 });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout;
}

export const programWith = (file, word) => programsOf(file).find(([, , program]) => program.includes(word))[2];
