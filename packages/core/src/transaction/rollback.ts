import { hasKind } from '../errors/kernel-error';
import type { Scope } from '../runtime/scope';
import { CANCELLED, checkpoint, type Task } from '../runtime/task';
import { printable } from '../values/text';

/** One value as it was before a change. */
export interface Saved {
  /** Says what it is, and what it was. */
  readonly description: string;
  /** What it belongs to. */
  readonly node: string;
  /** Reading it cannot be trusted once something else on the node has been written. */
  readonly goesStale?: boolean;
  /**
   * Puts back the range of a value whose range can move. It runs before each `holds`, because the range may be wrong
   * even where the value is right, and because the driver would clamp the old value to the wrong range.
   */
  restoreRange?(): Task<unknown>;
  /** Whether the device has the saved value now. This only reads. */
  holds(): Task<boolean>;
  restore(): Task<unknown>;
}

/** Putting one value back can disturb another, as a sink pad does its source, so it can take a few passes. */
const PASSES = 3;

export interface Leftover {
  readonly description: string;
  /** Absent if the driver took the old value but made something else of it. */
  readonly error?: Error;
}

function* restoreRangeAndCompare(value: Saved): Task<boolean> {
  if (value.restoreRange) yield* value.restoreRange();
  return yield* value.holds();
}

/** Writes back only what differs, so a change that was refused outright is followed by no writes at all. */
export function* rollBack(saved: readonly Saved[]): Task<Leftover[]> {
  const failed = new Map<Saved, Error>();
  const gone = new Set<string>();

  function* attempt<T>(value: Saved, task: Task<T>): Task<T | undefined> {
    try {
      return yield* task;
    } catch (error) {
      if (hasKind(error, 'disconnected')) gone.add(value.node);
      failed.set(value, error as Error);
      return undefined;
    }
  }

  for (let pass = 0; pass < PASSES; pass++) {
    const written = new Set<string>();
    for (const value of saved) {
      if (failed.has(value) || gone.has(value.node)) continue;
      const isStale = value.goesStale && written.has(value.node);
      if (!isStale && (yield* attempt(value, restoreRangeAndCompare(value)))) continue;
      written.add(value.node);
      yield* attempt(value, value.restore());
    }
    if (written.size === 0 && failed.size === 0) return [];
    if (written.size === 0) break;
  }

  const left: Leftover[] = [];
  for (const value of saved) {
    // A device that is gone has no state to leave changed.
    if (gone.has(value.node) || (yield* attempt(value, restoreRangeAndCompare(value))) || gone.has(value.node))
      continue;
    left.push({ description: printable(value.description), error: failed.get(value) });
  }
  return left;
}

function* isCancelled(): Task<boolean> {
  try {
    yield* checkpoint();
    return false;
  } catch {
    return true;
  }
}

/** Adds to an error what could not be put back. If the subscriber has left, the scope hears of it instead. */
export function* withLeftovers(scope: Scope, thrown: unknown, left: ReadonlySet<string>): Task<Error> {
  const error = thrown instanceof Error && thrown !== CANCELLED ? thrown : new Error('An apply was given up.');
  error.message += ` Undoing it failed too. Left changed: ${[...left].join('; ')}.`;
  Object.assign(error, { leftChanged: [...left] });
  if (yield* isCancelled()) scope.report(error);
  return error;
}
