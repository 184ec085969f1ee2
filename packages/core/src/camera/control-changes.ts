import { EMPTY, catchError, merge, switchMap, throwError, type Observable } from 'rxjs';
import type { DeviceEvent } from '../capture/event';
import { events } from '../capture/events';
import { controlsAmong } from '../device/control-list';
import type { Scoped } from '../device/target';
import { hasKind } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { ready } from '../runtime/task';

/** The changes to the controls of some nodes. A node whose driver reports none is passed over, unless all are like it. */
export function controlChanges({ scope, open }: Scoped<readonly Handle[]>): Observable<DeviceEvent> {
  const owned = scope.once(function* () {
    const ids = new Map<Handle, number[]>();
    for (const { handle, control } of yield* controlsAmong(yield* open()))
      ids.set(handle, [...(ids.get(handle) ?? []), control.id]);
    return ids;
  });
  return owned.pipe(
    switchMap((ids) => {
      let listening = ids.size;
      const unlessLast = (error: unknown): Observable<never> =>
        hasKind(error, 'unsupported') && --listening > 0 ? EMPTY : throwError(() => error);
      const each = [...ids].map(([handle, controls]) =>
        events({ scope, open: () => ready({ handle }) }, { controls }).pipe(catchError(unlessLast)),
      );
      return merge(...each);
    }),
  );
}
