import { hasKind } from '../errors/kernel-error';
import type { Input } from '../runtime/pull-operator';
import type { Emit, Scope } from '../runtime/scope';
import { checkpoint, type Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { rollBack, type Leftover, type Saved } from './rollback';
import { tryAndUndo, withLeftovers } from './undo';

/** One way to reach the goal. */
export interface Attempt<R> {
  readonly claim: Claim;
  /** Reads all that `change` could disturb. */
  save(): Task<Saved[]>;
  /** Gives `undefined` if the outcome is not good enough. */
  change(): Task<R | undefined>;
}

export interface Transaction<T, R> {
  readonly scope: Scope;
  readonly input: Input<T>;
  /** Is told the result before anything else can touch the devices. */
  readonly emit?: Emit<R>;
  attempt(option: T): Attempt<R>;
  /** The error for when no attempt held. `refusal` is the last EINVAL that ended one. */
  explain(refusal: Error | undefined): Error;
}

/**
 * Makes an attempt for each option from the input until one succeeds, and gives its result. After a failed attempt, an
 * error or an unsubscribe, it puts the devices back as they were.
 */
export function* transact<T, R>(transaction: Transaction<T, R>): Task<R> {
  const { scope, input, emit } = transaction;
  const left: Leftover[] = [];
  let refusal: Error | undefined;

  function* resultOf(attempt: Attempt<R>): Task<R | undefined> {
    const saved = yield* attempt.save();
    const ending = yield* tryAndUndo({
      *work() {
        const result = yield* attempt.change();
        yield* checkpoint();
        return result;
      },
      keeps: (result) => result !== undefined,
      undo: () => rollBack(saved),
    });
    if ('result' in ending && ending.result !== undefined) {
      // The result is emitted before the turn is given up. So the source cannot start another trial first, and no
      // unsubscribe can come between the change and its result.
      input.close();
      emit?.(ending.result);
      return ending.result;
    }
    left.push(...ending.left);
    if ('error' in ending) {
      if (!hasKind(ending.error, 'invalid-argument')) throw ending.error;
      refusal = ending.error;
    }
    const failedUndo = ending.left.find(({ error }) => error)?.error;
    if (failedUndo) throw failedUndo;
    return undefined;
  }

  try {
    for (;;) {
      const option = yield* input.next();
      if (!option) throw transaction.explain(refusal);
      const attempt = transaction.attempt(option);
      const result = yield* scope.turns.take(attempt.claim, resultOf(attempt));
      if (result !== undefined) return result;
    }
  } catch (thrown) {
    throw left.length === 0 ? thrown : yield* withLeftovers(scope, thrown, left);
  }
}
