import { from, isObservable, mergeMap, Observable, tap, type ObservableInput } from 'rxjs';
import { show } from '../values/arguments';
import type { ScopeOptions } from './options';
import { Scope } from './scope';
import type { Task } from './task';

const isPromise = <T>(value: ObservableInput<T>): value is PromiseLike<T> =>
  typeof (value as Partial<PromiseLike<T>> | null)?.then === 'function';

/** Opens on subscribe and closes at the end. Completion and errors are passed on once everything is closed. */
export function withScope<Device, T>(
  path: string,
  use: (device: Device) => ObservableInput<T>,
  options: ScopeOptions | undefined,
  open: (scope: Scope) => Task<Device>,
): Observable<T> {
  return new Observable<T>((subscriber) => {
    if (typeof path !== 'string' || path === '' || path.includes('\0')) {
      throw new TypeError(`A device path must be a string such as '/dev/video0', not ${show(path)}`);
    }
    if (typeof use !== 'function') throw new TypeError(`The second argument must be a function, not ${show(use)}`);
    const scope = new Scope(path, options);
    let last: (() => void) | undefined;
    const checkResolved = (value: unknown): void => {
      scope.gaveNestedStream = isObservable(value);
      if (scope.owns(value)) throw scope.endedError();
    };
    const start = (device: Device): ObservableInput<T> => {
      const result = use(device) as ObservableInput<T> | undefined;
      if (result === undefined)
        throw new TypeError("A scope's function must return an Observable, a Promise or an array");
      return isPromise(result) ? from(result).pipe(tap<T>(checkResolved)) : result;
    };
    new Observable<T>((inner) => {
      // Linked before subscribing, so that an unsubscribe reaches a source that is still emitting synchronously.
      subscriber.add(inner);
      scope
        .once(() => open(scope))
        .pipe(mergeMap(start))
        .subscribe(inner);
      return () => scope.end(() => last?.());
    }).subscribe({
      next: (value) => subscriber.next(value),
      error: (error: unknown) => (last = () => subscriber.error(error)),
      complete: () => (last = () => subscriber.complete()),
    });
  });
}
