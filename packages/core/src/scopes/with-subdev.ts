import type { Observable, ObservableInput } from 'rxjs';
import { getRoutes, setRoutes } from '../device/routing';
import { openSubdev, type OpenSubdev, type SubdevInfo } from '../device/subdev';
import type { Inside } from '../device/target';
import type { ScopeOptions } from '../runtime/options';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { flag, record, whichOf, wholeNumber } from '../values/arguments';
import type { Route, WhichOption } from '../values/types';
import { nodeMethods, type DeviceNode } from './node-methods';
import { PadMethods, type Pad, type PadOptions } from './pad';

/** A sub-device: a sensor, a receiver, a scaler. */
export interface Subdev extends DeviceNode {
  /** What it, and the kernel under it, can do. */
  info(): Observable<SubdevInfo>;
  /** One of its pads. Whether that exists is found out on first use. */
  pad(index: number, options?: PadOptions): Pad;
  /** Its routing table. */
  getRoutes(options?: WhichOption): Observable<Route[]>;
  /** Replaces its routing table, which resets every format and selection, and emits what the driver kept. */
  setRoutes(routes: readonly Route[], options?: WhichOption): Observable<Route[]>;
}

function checkRoutes(routes: readonly Route[]): Route[] {
  if (!Array.isArray(routes)) throw new TypeError('routes must be an array');
  return routes.map((route: Route) => ({
    sinkPad: wholeNumber('sinkPad', record('A route', route).sinkPad),
    sinkStream: wholeNumber('sinkStream', route.sinkStream),
    sourcePad: wholeNumber('sourcePad', route.sourcePad),
    sourceStream: wholeNumber('sourceStream', route.sourceStream),
    active: flag('active', route.active),
  }));
}

export function subdevMethods(path: string, inside: Inside<OpenSubdev>): Subdev {
  const { scope, open } = inside;
  return {
    ...nodeMethods(path, inside),
    info: () =>
      scope.once(function* () {
        return (yield* open()).info;
      }),
    pad: (index, options) => new PadMethods(inside, index, options),
    getRoutes: (options) =>
      scope.once(function* () {
        return yield* getRoutes(yield* open(), whichOf(options));
      }),
    setRoutes: (routes, options) =>
      scope.once(function* () {
        const subdev = yield* open();
        return yield* scope.turns.take(
          { nodes: [subdev.handle.node] },
          setRoutes(subdev, checkRoutes(routes), whichOf(options)),
        );
      }),
  };
}

/**
 * Opens a sub-device on subscribe, gives it to `use`, and emits what `use`'s result emits. The node is closed when that
 * ends or is unsubscribed, after any call in flight. Trials last as long as the scope.
 *
 * @example
 * ```ts
 * import { withSubdev } from '@rx-v4l2/core';
 *
 * withSubdev('/dev/v4l-subdev0', (sensor) => sensor.pad(0).modes()).subscribe(console.log);
 * ```
 */
export function withSubdev<T>(
  path: string,
  use: (subdev: Subdev) => ObservableInput<T>,
  options?: ScopeOptions,
): Observable<T> {
  return withScope(path, use, options, function* (scope) {
    const subdev = yield* openSubdev(scope, path);
    return subdevMethods(path, { scope, open: () => ready(subdev) });
  });
}
