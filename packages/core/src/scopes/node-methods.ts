import type { Observable } from 'rxjs';
import type { DeviceEvent, EventOptions } from '../capture/event';
import { events } from '../capture/events';
import type { Control, ControlValue, MenuItem } from '../device/control-values';
import { controlList, findControl, getControl, setControl, walkMenu } from '../device/controls';
import { walk } from '../device/list';
import { getTimings, queryTimings, setTimings } from '../device/signal';
import type { Inside } from '../device/target';
import type { Handle } from '../runtime/handle';
import type { DvTimings } from '../values/dv-timings';

/**
 * What sub-devices and video nodes share: controls, events and DV timings. A control is named by its id, its name or
 * its key. Every method gives a cold Observable.
 */
export interface DeviceNode {
  /** The path that it was opened by. */
  readonly path: string;
  /** Every control. */
  controls(): Observable<Control>;
  /** The choices of a menu control. */
  controlMenu(control: number | string): Observable<MenuItem>;
  /** A control's value. */
  getControl(control: number | string): Observable<ControlValue>;
  /** Sets a control and emits the value that the driver chose: it clamps and rounds numbers. */
  setControl(control: number | string, value: ControlValue | bigint | boolean): Observable<ControlValue>;
  /** Control changes, source changes, ends of stream and frame starts, until you unsubscribe or the device goes. */
  events(options?: EventOptions): Observable<DeviceEvent>;
  /** On an HDMI or other digital video receiver: the signal that it sees. With none, the error's kind is `no-signal`. */
  queryDvTimings(): Observable<DvTimings>;
  /** The signal that a receiver is set to expect. It does not follow the real one by itself. */
  getDvTimings(): Observable<DvTimings>;
  /** Sets a receiver to a signal, which resets its format, and emits what the driver made of it. */
  setDvTimings(timings: DvTimings): Observable<DvTimings>;
}

export function nodeMethods(path: string, inside: Inside<{ handle: Handle }>): DeviceNode {
  const { scope, open } = inside;
  return {
    path,
    controls: () =>
      scope.observe(function* (emit) {
        yield* walk(controlList((yield* open()).handle), undefined, emit);
      }),
    controlMenu: (control) =>
      scope.observe(function* (emit) {
        const { handle } = yield* open();
        yield* walkMenu(handle, yield* findControl(handle, control), emit);
      }),
    getControl: (control) =>
      scope.once(function* () {
        const { handle } = yield* open();
        return yield* getControl(handle, yield* findControl(handle, control));
      }),
    setControl: (control, value) =>
      scope.once(function* () {
        const { handle } = yield* open();
        const set = function* (): ReturnType<typeof setControl> {
          return yield* setControl(handle, yield* findControl(handle, control), value);
        };
        return yield* scope.turns.take({ nodes: [handle.node] }, set());
      }),
    events: (options) => events(inside, options),
    queryDvTimings: () =>
      scope.once(function* () {
        return yield* queryTimings((yield* open()).handle);
      }),
    getDvTimings: () =>
      scope.once(function* () {
        return yield* getTimings((yield* open()).handle);
      }),
    setDvTimings: (timings) =>
      scope.once(function* () {
        const { handle } = yield* open();
        return yield* scope.turns.take({ nodes: [handle.node] }, setTimings(handle, timings));
      }),
  };
}
