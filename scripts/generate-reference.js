// Builds docs/api from the TSDoc with TypeDoc, and follows its links. With --check, fails if docs/api differs.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const isCheck = process.argv.includes('--check');
const folder = isCheck ? 'node_modules/.cache/reference' : 'docs/api';

execFileSync('node_modules/.bin/typedoc', ['--out', folder], { stdio: 'inherit' });
execFileSync(process.execPath, ['scripts/check-links.js', ...readdirSync(folder).map((name) => `${folder}/${name}`)], {
  stdio: 'inherit',
});
if (isCheck && spawnSync('diff', ['-rq', folder, 'docs/api'], { stdio: 'inherit' }).status !== 0)
  throw new Error('docs/api is out of date: run pnpm generate');
