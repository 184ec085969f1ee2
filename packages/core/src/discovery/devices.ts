import type { Observable } from 'rxjs';
import type { ScopeOptions } from '../runtime/options';
import type { Scope } from '../runtime/scope';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { describeNode, nodesInOrder, type Device } from './device';

/**
 * Emits every V4L2 and media node that is present, and completes. It reads sysfs and needs no udev. A node that cannot
 * be opened is listed all the same, with its `problem`.
 *
 * @example
 * ```ts
 * import { devices } from '@rx-v4l2/core';
 * import { filter } from 'rxjs';
 *
 * devices()
 *   .pipe(filter(({ role }) => role === 'capture'))
 *   .subscribe(({ path, name }) => console.log(path, name));
 * ```
 */
export function devices(options?: ScopeOptions): Observable<Device> {
  const list = (scope: Scope): Observable<Device> =>
    scope.observe(function* (emit) {
      for (const node of nodesInOrder(scope)) emit(yield* describeNode(scope, node));
    });
  return withScope('/dev', list, options, ready);
}
