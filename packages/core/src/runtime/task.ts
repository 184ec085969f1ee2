/*
 * Work of many kernel calls is written as generators. Unlike async functions they need no Promise, so they run
 * synchronously when the kernel does, follow virtual time in marble tests, and can be cancelled between any two calls.
 */
import { Subscription } from 'rxjs';

/** Something that a task waits for. It may settle at once. If it can be abandoned, it returns the function that does so. */
export interface Wait<T = unknown> {
  (resolve: (value: T) => void, reject: (error: unknown) => void): (() => void) | void;
  /** Begins even after the task is cancelled. */
  readonly shielded?: true;
}

export type Task<T = void> = Generator<Wait, T, unknown>;

/** Gives the next value, or `undefined` at the end. */
export type Pull<T> = () => Task<T | undefined>;

/** Thrown into a cancelled task at each wait that it tries to begin. */
export const CANCELLED = new Error('Cancelled');

export function* wait<T = void>(what: Wait<T>): Task<T> {
  return (yield what) as T;
}

/** Stops here if the task is cancelled. */
export function checkpoint(): Task {
  return wait((resolve) => resolve());
}

/** Runs clean-up to its end, cancelled or not. */
export function shield<T>(task: Task<T>): Task<T> {
  const start: Wait<T> = (resolve, reject) => run(task, new Subscription(), resolve, reject);
  return wait(Object.assign(start, { shielded: true as const }));
}

/** A task with nothing to wait for. */
// eslint-disable-next-line require-yield -- that is the point of it
export function* ready<T>(value: T): Task<T> {
  return value;
}

/**
 * Drives a task until it ends. Closing `signal` cancels it, but a wait that cannot be given up still delivers its
 * result, so a task still learns of a descriptor that it must close, or of a change that it must undo.
 */
export function run<T>(
  task: Task<T>,
  signal: Subscription,
  resolve: (value: T) => void,
  reject: (error: unknown) => void,
): void {
  let next: { failed: boolean; value: unknown } | undefined = { failed: false, value: undefined };
  let giveUp: (() => void) | void;
  let running = false;

  const settle = (failed: boolean, value: unknown): void => {
    giveUp = undefined;
    next = { failed, value };
    if (!running) advance();
  };
  const succeed = (value: unknown): void => settle(false, value);
  const fail = (error: unknown): void => settle(true, error);
  const cancel = (): void => {
    if (!giveUp) return;
    giveUp();
    fail(CANCELLED);
  };

  function begin(what: Wait): void {
    if (signal.closed && !what.shielded) return fail(CANCELLED);
    try {
      const undo = what(succeed, fail);
      if (!next) giveUp = undo;
      if (signal.closed) cancel();
    } catch (error) {
      fail(error);
    }
  }

  // A loop, not recursion: thousands of waits in a row may settle at once.
  function advance(): void {
    running = true;
    while (next) {
      const { failed, value } = next;
      next = undefined;
      let step: IteratorResult<Wait, T>;
      try {
        step = failed ? task.throw(value) : task.next(value);
      } catch (error) {
        return reject(error);
      }
      if (step.done) return resolve(step.value);
      begin(step.value);
    }
    running = false;
  }

  signal.add(cancel);
  advance();
}
