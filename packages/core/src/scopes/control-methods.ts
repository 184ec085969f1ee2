import type { Observable } from 'rxjs';
import { controlsAmong, findControlAmong } from '../device/control-list';
import { indexByName, isMenu, menuOf } from '../device/control-menu';
import type { ControlState, ControlValue } from '../device/control-values';
import { getControl, readIfAble, setControl } from '../device/controls';
import { noteSetByHand } from '../device/set-by-hand';
import type { Scoped } from '../device/target';
import type { Handle } from '../runtime/handle';
import type { Claim } from '../runtime/turns';
import { setControls } from '../transaction/set-controls';

/**
 * Reads and sets controls, such as brightness and exposure. A control is named by its id, its name (`'White Balance
 * Temperature'`) or its key (`'white_balance_temperature'`). Every method gives a cold Observable.
 */
export interface Controls {
  /** Every control with its value and its menu: all that a settings page shows. */
  controlStates(): Observable<ControlState>;
  /** A control's value. */
  getControl(control: number | string): Observable<ControlValue>;
  /**
   * Sets a control and emits the value that the driver chose: it clamps and rounds numbers. A menu takes an item's name
   * too.
   */
  setControl(control: number | string, value: ControlValue | bigint | boolean): Observable<ControlValue>;
  /**
   * Sets several controls, automatic modes before the values that they lock, and emits what the driver chose for each.
   * It is all or nothing: an error, or an unsubscribe before the result, puts back those that were set.
   */
  setControls(
    values: Readonly<Record<string, ControlValue | bigint | boolean>>,
  ): Observable<Record<string, ControlValue>>;
}

const claimOf = (handles: readonly Handle[]): Claim => ({ nodes: handles.map(({ node }) => node) });

/** Makes one set of controls out of those of some nodes. */
export function controlMethods({ scope, open }: Scoped<readonly Handle[]>): Controls {
  return {
    controlStates: () =>
      scope.observe(function* (emit) {
        for (const { handle, control } of yield* controlsAmong(yield* open())) {
          const value = yield* readIfAble(handle, control);
          const menu = isMenu(control) && { menu: yield* menuOf(handle, control) };
          emit({ ...control, ...(value !== undefined && { value }), ...menu });
        }
      }),
    getControl: (wanted) =>
      scope.once(function* () {
        const { handle, control } = yield* findControlAmong(yield* open(), wanted);
        return yield* getControl(handle, control);
      }),
    setControl: (wanted, value) =>
      scope.once(function* () {
        const handles = yield* open();
        const set = function* (): ReturnType<typeof setControl> {
          const { handle, control } = yield* findControlAmong(handles, wanted);
          const chosen = yield* setControl(handle, control, yield* indexByName(handle, control, value));
          noteSetByHand(handle, control.id);
          return chosen;
        };
        return yield* scope.turns.take(claimOf(handles), set());
      }),
    setControls: (values) =>
      scope.once(function* () {
        const handles = yield* open();
        return yield* scope.turns.take(claimOf(handles), setControls(scope, handles, values));
      }),
  };
}
