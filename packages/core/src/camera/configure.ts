import { constants } from '@rx-v4l2/ioctl';
import { findControlAmong, type PlacedControl } from '../device/control-list';
import { indexByName } from '../device/control-menu';
import { checkValue, readIfAble } from '../device/controls';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { rollBack, type Saved } from '../transaction/rollback';
import { savedControl } from '../transaction/saved-controls';
import { setControls } from '../transaction/set-controls';
import { withUndo } from '../transaction/undo';
import type { CheckedSettings } from './settings';
import type { CameraBackend } from './backend';

type Values = Record<string, unknown>;

/** A flip changes which colour a raw sensor sends first, and older drivers do not flag that. */
function changesFormat({ control }: PlacedControl): boolean {
  const isFlip = control.id === constants.V4L2_CID_HFLIP || control.id === constants.V4L2_CID_VFLIP;
  return isFlip || control.flags.includes('modify-layout');
}

/** Refuses a wrong name or value before anything is changed, and sorts the rest by when they must be set. */
function* sortControls(backend: CameraBackend, values: Values): Task<{ early: Values; late: Values; saved: Saved[] }> {
  const handles = yield* backend.controlNodes();
  const sorted = { early: {} as Values, late: {} as Values, saved: [] as Saved[] };
  for (const [name, value] of Object.entries(values)) {
    const placed = yield* findControlAmong(handles, /^\d+$/.test(name) ? Number(name) : name);
    const { handle, control } = placed;
    checkValue(control, yield* indexByName(handle, control, value));
    if (!changesFormat(placed)) {
      sorted.late[name] = value;
      continue;
    }
    sorted.early[name] = value;
    const was = yield* readIfAble(handle, control);
    if (was !== undefined) sorted.saved.push(savedControl(handle, control, was));
  }
  return sorted;
}

function* setInTurn(scope: Scope, backend: CameraBackend, values: Values): Task {
  const handles = yield* backend.controlNodes();
  yield* scope.turns.take({ nodes: handles.map(({ node }) => node) }, setControls(scope, handles, values));
}

/** Sets the format and the controls. Most controls come last, because a new format can reset them or move their ranges. */
export function* configure(
  scope: Scope,
  backend: CameraBackend,
  { wishes, controls }: CheckedSettings,
): ReturnType<CameraBackend['configure']> {
  if (Object.keys(controls).length === 0) return yield* backend.configure(wishes);
  const { early, late, saved } = yield* sortControls(backend, controls);
  yield* setInTurn(scope, backend, early);
  return yield* withUndo(scope, {
    *work() {
      const configured = yield* backend.configure(wishes);
      yield* setInTurn(scope, backend, late);
      return configured;
    },
    keeps: () => true,
    undo: () => rollBack(saved),
  });
}
