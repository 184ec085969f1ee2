import { hasKind } from '../errors/kernel-error';
import type { Task } from './task';

/** Gives `undefined` if the driver lacks the request. */
export function* ifSupported<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (hasKind(error, 'unsupported')) return undefined;
    throw error;
  }
}

/** Gives `undefined` if the driver lacks the request, or refuses it for this pad, target or value. */
export function* ifAccepted<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (hasKind(error, 'unsupported', 'invalid-argument')) return undefined;
    throw error;
  }
}
