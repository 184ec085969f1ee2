import type { Scope } from '../runtime/scope';
import { shield, type Task } from '../runtime/task';
import { withLeftovers } from './rollback';

export interface UndoableWork<T> {
  readonly work: () => Task<T>;
  /** Puts back what the work changed, and gives a description of each value that it could not put back. */
  readonly undo: () => Task<readonly string[]>;
  /** The error to report if the work succeeded, but the undo left something changed. */
  readonly explain: () => Error;
}

/**
 * Runs some work and then undoes it, whether it succeeded, failed or was cancelled. The outcome is that of the work,
 * unless the undo leaves something changed: that is always an error, whose `leftChanged` lists the values.
 */
export function* runThenUndo<T>(scope: Scope, { work, undo, explain }: UndoableWork<T>): Task<T> {
  let outcome: { result: T } | { error: unknown };
  try {
    outcome = { result: yield* work() };
  } catch (error) {
    outcome = { error };
  }
  const left = yield* shield(undo());
  if (left.length > 0) throw yield* withLeftovers(scope, 'error' in outcome ? outcome.error : explain(), new Set(left));
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}
