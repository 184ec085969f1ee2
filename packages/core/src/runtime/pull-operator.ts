import { Observable, Subject, takeUntil, type OperatorFunction } from 'rxjs';
import type { Emit, Scope } from './scope';
import type { Pull, Task } from './task';

/** An operator's source, read at the operator's own pace. */
export interface Input<T> {
  /** The source's error is thrown here, after the values that came before it. */
  readonly next: Pull<T>;
  /** Unsubscribes from the source. */
  readonly close: () => void;
}

/**
 * Makes an RxJS operator from a task that pulls values from the source one at a time. Values that come sooner are
 * queued. `concatMap` would do the same, but it recurses over its queue, and a long one would overflow the stack.
 */
export function pullOperator<T, R>(
  scope: Scope,
  body: (input: Input<T>, emit: Emit<R>) => Task,
): OperatorFunction<T, R> {
  return (source) =>
    new Observable<R>((subscriber) => {
      let backlog: T[] = [];
      let taken = 0;
      let end: { error?: unknown } | undefined;
      let wake: (() => void) | undefined;
      const closed = new Subject<void>();
      const close = (): void => closed.next();
      const notify = (): void => {
        const waiting = wake;
        wake = undefined;
        waiting?.();
      };

      function* next(): Task<T | undefined> {
        if (taken === backlog.length && !end) {
          [backlog, taken] = [[], 0];
          yield* scope.waitWhileOpen((resolve) => {
            wake = resolve;
            return () => (wake = undefined);
          });
        }
        if (taken < backlog.length) return backlog[taken++];
        if (end && 'error' in end) throw end.error;
        return undefined;
      }

      subscriber.add(close);
      scope.observe<R>((emit) => body({ next, close }, emit)).subscribe(subscriber);
      if (subscriber.closed) return;
      source.pipe(takeUntil(closed)).subscribe({
        next(value) {
          backlog.push(value);
          notify();
        },
        error(error: unknown) {
          end = { error };
          notify();
        },
        complete() {
          end = {};
          notify();
        },
      });
    });
}
