import type { Observable, ObservableInput } from 'rxjs';
import { getRoutes, setRoutes } from '../device/routing';
import { openSubdev, type OpenSubdev, type SubdevInfo } from '../device/subdev';
import type { Scoped } from '../device/target';
import type { ScopeOptions } from '../runtime/options';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { flag, record, whichOf, wholeNumber } from '../values/arguments';
import type { Route, WhichOption } from '../values/types';
import { nodeMethods, type DeviceNode } from './node-methods';
import { PadMethods, type Pad, type PadOptions } from './pad';

/**
 * A *sub-device*: one piece of a camera's hardware that has its own node, `/dev/v4l-subdev*`, such as a sensor, the
 * receiver that the sensor is wired to, or a scaler. It is set up here, but its frames are captured from a video node.
 */
export interface Subdev extends DeviceNode {
  /** Emits what the sub-device and the running kernel can do. */
  info(): Observable<SubdevInfo>;
  /**
   * Gives one of the pads, the points at which pictures enter or leave. This makes no call to the driver, so a pad that
   * does not exist gives an error only when it is used.
   */
  pad(index: number, options?: PadOptions): Pad;
  /** Emits the routing table, which says where each stream that enters the sub-device leaves it. */
  getRoutes(options?: WhichOption): Observable<Route[]>;
  /**
   * Replaces the routing table, and emits the one that the driver kept. This resets every pad's format and rectangles.
   */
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

export function subdevMethods(path: string, scoped: Scoped<OpenSubdev>): Subdev {
  const { scope, open } = scoped;
  return {
    ...nodeMethods(path, scoped),
    info: () =>
      scope.once(function* () {
        return (yield* open()).info;
      }),
    pad: (index, options) => new PadMethods(scoped, index, options),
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
 * Opens a sub-device, such as a camera sensor, on subscribe. It passes the sub-device to `use`, and emits whatever the
 * result of `use` emits. When that ends or is unsubscribed, the device is closed, once any call under way has returned.
 * Settings made with `{ which: 'try' }` last until then.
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
