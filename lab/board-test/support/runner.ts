// Jest's globals on Node's own test runner, so that the shared suites run unchanged on a board.
import { existsSync } from 'node:fs';
import { before, describe, it } from 'node:test';
import { expect } from 'expect';

if (!existsSync('/run/job/command') || !process.arch.startsWith('arm'))
  throw new Error('These tests run on a board of the lab. Use `pnpm test:kernel`.');

Object.assign(globalThis, { describe, it, beforeAll: before, expect });
