import { findControlAmong } from '../device/control-list';
import { indexByName } from '../device/control-menu';
import type { Control, ControlValue } from '../device/control-values';
import { checkValue, readIfAble, setControl } from '../device/controls';
import { noteSetByHand } from '../device/set-by-hand';
import { hasKind } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import { checkpoint, type Task } from '../runtime/task';
import { record } from '../values/arguments';
import { rollBack, type Leftover, type Saved } from './rollback';
import { savedControl } from './saved-controls';
import { withUndo } from './undo';

interface Change {
  readonly name: string;
  readonly handle: Handle;
  readonly control: Control;
  readonly value: unknown;
  /** Absent if it cannot be read, and so cannot be put back. */
  readonly was: ControlValue | undefined;
}

/** The control framework flags the modes that lock other controls. A webcam's are known only by their names. */
const isMode = ({ type, flags, key }: Control): boolean =>
  (type === 'boolean' || type === 'menu') && (flags.includes('update') || /(^|_)auto(matic)?(_|$)/.test(key));

/** Modes come first, and what cannot be undone comes last. */
const placeOf = ({ control, was }: Change): number => (isMode(control) ? 0 : was === undefined ? 2 : 1);

function* readChanges(handles: readonly Handle[], values: Readonly<Record<string, unknown>>): Task<Change[]> {
  const changes: Change[] = [];
  for (const [name, given] of Object.entries(record('The values', values))) {
    const { handle, control } = yield* findControlAmong(handles, /^\d+$/.test(name) ? Number(name) : name);
    if (changes.some((other) => other.control.id === control.id)) throw new RangeError(`${control.key} is named twice`);
    const value = yield* indexByName(handle, control, given);
    checkValue(control, value);
    changes.push({ name, handle, control, value, was: yield* readIfAble(handle, control) });
  }
  return changes;
}

/** One at a time, because a webcam that is given several in one request keeps those that came before a refusal. */
export function* setControls(
  scope: Scope,
  handles: readonly Handle[],
  values: Readonly<Record<string, unknown>>,
): Task<Record<string, ControlValue>> {
  const changes = yield* readChanges(handles, values);
  const results = new Map<string, ControlValue>();
  const saved: Saved[] = [];
  const lost: Leftover[] = [];
  function* work(): Task {
    for (const { name, handle, control, value, was } of changes.toSorted((a, b) => placeOf(a) - placeOf(b))) {
      yield* checkpoint();
      // Undone last first, so that a value goes back before its mode locks it again.
      if (was !== undefined) saved.unshift(savedControl(handle, control, was));
      try {
        results.set(name, yield* setControl(handle, control, value));
      } catch (error) {
        if (was !== undefined && hasKind(error, 'read-only', 'invalid-argument')) saved.shift();
        throw error;
      }
      if (was === undefined) lost.push({ description: `${control.key} of ${handle.path}, which cannot be read` });
    }
    yield* checkpoint();
  }
  function* undo(error: unknown): Task<Leftover[]> {
    const left = yield* rollBack(saved);
    return hasKind(error, 'disconnected') ? left : [...left, ...lost];
  }
  yield* withUndo(scope, { work, keeps: () => true, undo });
  for (const { handle, control } of changes) noteSetByHand(handle, control.id);
  return Object.fromEntries(changes.map(({ name }) => [name, results.get(name) ?? 0]));
}
