// Writes the snapshot format's JSON Schema from the validator that reads snapshots. With --check, fails if it differs.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { build } from 'tsup';

const folder = 'packages/testing';
const outDir = `${folder}/node_modules/.cache/schema`;
const require = createRequire(pathToFileURL(`${folder}/`));
await build({
  config: false,
  entry: [`${folder}/src/snapshot/schema.ts`],
  outDir,
  format: 'cjs',
  external: ['zod', '@rx-v4l2/ioctl'],
  silent: true,
});

const schema = require('zod').toJSONSchema(require('./node_modules/.cache/schema/schema.cjs').snapshotSchema);
const text = `${require('json-stringify-pretty-compact')(schema, { maxLength: 160 })}\n`;
const path = `${folder}/snapshot.schema.json`;
if (!process.argv.includes('--check')) writeFileSync(path, text);
else if (readFileSync(path, 'utf8') !== text) throw new Error(`${path} is out of date: run pnpm generate`);
