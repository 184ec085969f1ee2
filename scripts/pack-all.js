// Writes the five packages' tarballs to a folder.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';

const [folder, extra] = process.argv.slice(2).filter((argument) => argument !== '--');
if (!folder || extra) {
  console.error('Usage: pnpm run pack:all DIR');
  process.exit(2);
}
const destination = resolve(process.env.INIT_CWD ?? '.', folder);
// Only pnpm turns `workspace:` into a version. It may be a script or a binary, and need not be on the PATH.
const pnpm = process.env.npm_execpath;
const [command, ...prefix] = /\.[cm]?js$/.test(pnpm) ? [process.execPath, pnpm] : [pnpm];

// The manual goes into core, with all that it links to: the files that the single package has beside its code.
const manual = 'packages/core/manual';
const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
process.on('exit', () => rmSync(manual, { recursive: true, force: true }));
for (const file of ['README.md', ...files.filter((one) => one !== 'dist')])
  cpSync(file, `${manual}/${file}`, { recursive: true });

for (const name of readdirSync('packages')) {
  const report = execFileSync(command, [...prefix, 'pack', '--json', '--pack-destination', destination], {
    cwd: `packages/${name}`,
  });
  console.log(JSON.parse(report).filename);
}
