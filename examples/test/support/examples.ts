// Runs the built examples in a folder that lasts as long as the test file.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import sharp from 'sharp';
import { barError } from '../../../test-support/pictures';

export const cwd = mkdtempSync(`${tmpdir()}/examples-`);
afterAll(() => rmSync(cwd, { recursive: true }));

export const run = (name, ...args) =>
  spawnSync(process.execPath, [`${__dirname}/../../dist/${name}.js`, ...args], {
    cwd,
    encoding: 'utf8',
    timeout: 50_000,
  });

export const runOnFakes = (fake, name, ...args) =>
  spawnSync(
    process.execPath,
    ['--import', `${__dirname}/fake-machine.mjs`, `${__dirname}/../../dist/${name}.js`, ...args],
    { cwd, env: { ...process.env, FAKES: JSON.stringify([fake]) }, encoding: 'utf8', timeout: 50_000 },
  );

export function expectRunsOnFake(name, ending) {
  const { stdout, stderr, status } = run(name);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  expect(stdout).toContain('fake');
  expect(stdout.trimEnd().slice(-ending.length)).toBe(ending);
}

export async function expectBars(file, width) {
  const { data, info } = await sharp(readFileSync(`${cwd}/${file}`))
    .raw()
    .toBuffer({ resolveWithObject: true });
  expect(info.width).toBe(width);
  expect(barError({ data, ...info }, undefined, 3)).toBeLessThanOrEqual(12);
}
