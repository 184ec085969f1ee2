import type { Observable } from 'rxjs';
import type { DeviceEvent, EventOptions } from '../capture/event';
import { events } from '../capture/events';
import { allControls, findControl, walkControls } from '../device/control-list';
import { indexByName, isMenu, menuOf, walkMenu } from '../device/control-menu';
import type { ControlState, ControlValue, ListedControl, MenuItem } from '../device/control-values';
import { getControl, readIfAble, setControl } from '../device/controls';
import { getTimings, queryTimings, setTimings } from '../device/signal';
import type { Inside } from '../device/target';
import type { Handle } from '../runtime/handle';
import { setControls } from '../transaction/set-controls';
import type { DvTimings } from '../values/dv-timings';

/**
 * What sub-devices and video nodes share: controls, events and DV timings. A control is named by its id, its name or
 * its key. Every method gives a cold Observable.
 */
export interface DeviceNode {
  /** The path that it was opened by. */
  readonly path: string;
  /** Every control that the device will describe. */
  controls(): Observable<ListedControl>;
  /** Every control with its value and its menu: all that a settings page shows. */
  controlStates(): Observable<ControlState>;
  /** The choices of a menu control. */
  controlMenu(control: number | string): Observable<MenuItem>;
  /** A control's value. */
  getControl(control: number | string): Observable<ControlValue>;
  /** Sets a control and emits the value that the driver chose: it clamps and rounds numbers. A menu takes an item's name too. */
  setControl(control: number | string, value: ControlValue | bigint | boolean): Observable<ControlValue>;
  /**
   * Sets several controls, automatic modes before the values that they lock, and emits what the driver chose for each.
   * It is all or nothing: an error, or an unsubscribe before the result, puts back those that were set.
   */
  setControls(
    values: Readonly<Record<string, ControlValue | bigint | boolean>>,
  ): Observable<Record<string, ControlValue>>;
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
        yield* walkControls((yield* open()).handle, emit);
      }),
    controlStates: () =>
      scope.observe(function* (emit) {
        const { handle } = yield* open();
        for (const control of yield* allControls(handle)) {
          const value = yield* readIfAble(handle, control);
          const menu = isMenu(control) && { menu: yield* menuOf(handle, control) };
          emit({ ...control, ...(value !== undefined && { value }), ...menu });
        }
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
          const found = yield* findControl(handle, control);
          return yield* setControl(handle, found, yield* indexByName(handle, found, value));
        };
        return yield* scope.turns.take({ nodes: [handle.node] }, set());
      }),
    setControls: (values) =>
      scope.once(function* () {
        const { handle } = yield* open();
        return yield* scope.turns.take({ nodes: [handle.node] }, setControls(handle, values));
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
