// Each test file for the x86-64 guest imports this first.
import './globals';
import { existsSync } from 'node:fs';
import { release } from 'node:os';

// These tests unbind drivers, so they must never run on someone's own kernel; and they must never pass without one.
const series = process.env.LAB_PROFILE?.replace('-restricted', '');
if (!existsSync('/run/job/command') || !release().startsWith(`${series}.`)) {
  throw new Error('These tests run inside the kernel lab. Use `pnpm test:kernel`.');
}
