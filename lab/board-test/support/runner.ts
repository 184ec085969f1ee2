// Each test file for a board imports this first.
import '../../test/support/globals';
import { existsSync } from 'node:fs';

if (!existsSync('/run/job/command') || !process.arch.startsWith('arm'))
  throw new Error('These tests run on a board of the lab. Use `pnpm test:kernel`.');
