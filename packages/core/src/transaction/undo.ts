// The one way in which work is undone: to the end even after an unsubscribe, and never hiding what is left changed.
import type { Scope } from '../runtime/scope';
import { CANCELLED, checkpoint, shield, type Task } from '../runtime/task';
import type { Leftover } from './rollback';

export interface Undoable<T> {
  readonly work: () => Task<T>;
  /** Whether the changes that gave this result stay. Without this they never do. */
  readonly keeps?: (result: T) => boolean;
  /** Puts back what the work changed, and gives what it could not. `error` is what the work threw, if anything. */
  readonly undo: (error: unknown) => Task<readonly Leftover[]>;
}

export type Ending<T> = ({ readonly result: T } | { readonly error: unknown }) & { readonly left: readonly Leftover[] };

/** Runs the work, and undoes it if it failed, was cancelled, or is not to be kept. */
export function* tryAndUndo<T>({ work, keeps, undo }: Undoable<T>): Task<Ending<T>> {
  let result: T;
  try {
    result = yield* work();
  } catch (error) {
    return { error, left: yield* shield(undo(error)) };
  }
  return { result, left: keeps?.(result) ? [] : yield* shield(undo(undefined)) };
}

/**
 * Like `tryAndUndo`, but ends as the work did, unless something is left changed: that is always an error. `explain` makes
 * that error if the work had none.
 */
export function* withUndo<T>(scope: Scope, undoable: Undoable<T> & { readonly explain?: () => Error }): Task<T> {
  const ending = yield* tryAndUndo(undoable);
  if (ending.left.length > 0)
    throw yield* withLeftovers(scope, 'error' in ending ? ending.error : undoable.explain?.(), ending.left);
  if ('error' in ending) throw ending.error;
  return ending.result;
}

function* isCancelled(): Task<boolean> {
  try {
    yield* checkpoint();
    return false;
  } catch {
    return true;
  }
}

/**
 * Adds to an error the list of what could not be put back. If the subscriber has unsubscribed, no one would see the
 * error, so it also goes to the scope's `onTeardownError`.
 */
export function* withLeftovers(scope: Scope, thrown: unknown, left: readonly Leftover[]): Task<Error> {
  const error =
    thrown instanceof Error && thrown !== CANCELLED
      ? thrown
      : new Error('A change to the device was cancelled before it was finished.');
  // An undo inside this one may have failed too.
  const { leftChanged: earlier = [] } = error as { leftChanged?: readonly string[] };
  const added = [...new Set(left.map(({ description }) => description))].filter((one) => !earlier.includes(one));
  if (added.length === 0) return error;
  error.message += ` Undoing it failed too. Left changed: ${added.join('; ')}.`;
  Object.assign(error, { leftChanged: [...earlier, ...added] });
  if (yield* isCancelled()) scope.report(error);
  return error;
}
