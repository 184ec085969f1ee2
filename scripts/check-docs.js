// Type-checks every TypeScript snippet in the manual, the READMEs and the TSDoc, and follows the manual's links.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = 'node_modules/.cache/snippets';
const files = execFileSync(
  'git',
  ['ls-files', '--cached', '--others', '--exclude-standard', '*.md', 'packages/*/src/*.ts', ':!api', ':!docs/api'],
  { encoding: 'utf8' },
);
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });

const pages = files
  .trim()
  .split('\n')
  .filter((file) => file.endsWith('.md') && existsSync(file));
execFileSync(process.execPath, ['scripts/check-links.js', ...pages], { stdio: 'inherit' });

const snippets = [];
for (const file of files.trim().split('\n').filter(existsSync)) {
  const text = readFileSync(file, 'utf8').replace(/^ +\* ?/gm, (margin) => (file.endsWith('.ts') ? '' : margin));
  for (const { 1: code, index } of text.matchAll(/^```ts\n(.*?)^```/gms)) {
    // Blank lines first, so that an error's line number is the document's.
    const name = `${file.replaceAll('/', '_')}.${snippets.length}.ts`;
    writeFileSync(join(folder, name), `${'\n'.repeat(text.slice(0, index).split('\n').length)}${code}export {};\n`);
    snippets.push(name);
  }
}

writeFileSync(
  join(folder, 'tsconfig.json'),
  JSON.stringify({ extends: '../../../tsconfig.base.json', files: snippets }),
);
process.exitCode = spawnSync('node_modules/.bin/tsc', ['-p', folder], { stdio: 'inherit' }).status ?? 1;
console.log(`${snippets.length} snippets ${process.exitCode ? 'were checked' : 'compile'}`);
