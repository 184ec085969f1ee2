import { createRequire } from 'node:module';
import type * as Threads from 'node:worker_threads';

/** The module is loaded only now, because it brings Node's streams with it, and listing devices needs neither. */
export const isMainThread = (): boolean =>
  (createRequire(import.meta.url)('node:worker_threads') as typeof Threads).isMainThread;
