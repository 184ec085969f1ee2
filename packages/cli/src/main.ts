// Starting up takes longer than listing does. So a plain `list` has a small bundle of its own, with no argument parser,
// and it and this file are CommonJS, which spares Node the start of its loader for ES modules.
import { createRequire } from 'node:module';

const [command, ...rest] = process.argv.slice(2);

if (command === 'list' && rest.every((arg) => arg === '--json')) createRequire(__filename)('./quick-list.cjs');
else void import(new URL('full.js', import.meta.url).href);
