import { hasKind } from '../errors/kernel-error';
import type { Task } from '../runtime/task';
import { printable } from '../values/text';

/** One value as it was before a change. */
export interface Saved {
  /** Names the value and says what it was, for an error's `leftChanged`. */
  readonly description: string;
  /** The path of the device node that it belongs to. */
  readonly node: string;
  /**
   * After any other write to the node, the driver may report an out-of-date value here, so it is always written again.
   */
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

/**
 * Putting one value back can disturb another: setting a sink pad's format, for example, resets the source pad's. So the
 * values are gone through again until nothing differs, at most this many times.
 */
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

/**
 * Puts saved values back, and gives those that it could not. It writes only the values that differ, so if the driver
 * refused a change outright, nothing is written at all.
 */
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
