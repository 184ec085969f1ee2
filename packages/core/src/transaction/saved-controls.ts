// A sensor's driver resets its blanking, exposure and gain with its mode, and may reset any other control too.
import { constants } from '@rx-v4l2/ioctl';
import { allControls, queryControl } from '../device/control-list';
import type { Control, ControlValue } from '../device/control-values';
import { getControl, getControls, setControl } from '../device/controls';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { sameData } from '../values/agreement';
import type { Saved } from './rollback';

const { V4L2_CID_HBLANK: HBLANK, V4L2_CID_VBLANK: VBLANK, V4L2_CID_EXPOSURE: EXPOSURE } = constants;

export function savedControl(handle: Handle, control: Control, was: ControlValue): Saved {
  return {
    description: `${control.key} of ${handle.path}, which was ${was}`,
    node: handle.node,
    *holds() {
      return (yield* getControl(handle, control)) === was;
    },
    restore: () => setControl(handle, control, was),
  };
}

/**
 * Whether a control's value is worth saving. Read-only controls are not, except for blanking: it decides the frame
 * rate, so it must be checked even where only the driver can set it.
 */
function isState({ id, type, flags }: Control): boolean {
  if (['button', 'string', 'compound'].includes(type)) return false;
  if (flags.includes('volatile') || flags.includes('write-only')) return false;
  return !flags.includes('read-only') || id === HBLANK || id === VBLANK;
}

/** Which controls a node has does not change, so a scope lists them once. */
const lists = new WeakMap<Scope, Map<string, Control[]>>();

function* stateControls(handle: Handle): Task<Control[]> {
  const byNode = lists.get(handle.scope) ?? new Map<string, Control[]>();
  lists.set(handle.scope, byNode);
  // Blanking bounds the exposure, so it is put back first.
  const place = ({ id }: Control): number => (id === HBLANK ? 0 : id === VBLANK ? 1 : 2);
  const list =
    byNode.get(handle.node) ?? (yield* allControls(handle, true)).filter(isState).sort((a, b) => place(a) - place(b));
  byNode.set(handle.node, list);
  return list;
}

/**
 * Brings back the exposure's upper limit, `longest`. An exposure cannot outlast a frame, so the driver works the limit
 * out from the vertical blanking: from the mode's default when a mode is set, and after that only when the blanking
 * changes. Moving the blanking by one step and back makes the driver work it out again.
 */
function* restoreExposureRange(handle: Handle, longest: ControlValue): Task {
  const [exposure, blanking] = [yield* queryControl(handle, EXPOSURE), yield* queryControl(handle, VBLANK)];
  if (!blanking || blanking.flags.includes('read-only') || !exposure || exposure.max === longest) return;
  const value = Number(yield* getControl(handle, blanking));
  const step = Number(blanking.step) || 1;
  yield* setControl(handle, blanking, value + step > Number(blanking.max) ? value - step : value + step);
  yield* setControl(handle, blanking, value);
}

/**
 * The upper limits of the exposure and the vertical blanking, which a sensor's driver works out from its mode. Empty
 * unless the exposure is among the saved controls.
 */
function* modeLimits(handle: Handle, controls: readonly Control[]): Task<(ControlValue | undefined)[]> {
  if (!controls.some(({ id }) => id === EXPOSURE)) return [];
  return [(yield* queryControl(handle, EXPOSURE))?.max, (yield* queryControl(handle, VBLANK))?.max];
}

/** The values of a sub-device's controls at one moment. */
export class ControlSnapshot {
  private constructor(
    private readonly handle: Handle,
    private readonly controls: readonly Control[],
    private readonly values: readonly (ControlValue | undefined)[],
    private readonly limits: readonly (ControlValue | undefined)[],
  ) {}

  static *take(handle: Handle): Task<ControlSnapshot> {
    const controls = yield* stateControls(handle);
    return new ControlSnapshot(
      handle,
      controls,
      yield* getControls(handle, controls),
      yield* modeLimits(handle, controls),
    );
  }

  /**
   * Whether the driver has set its controls up for another mode since the snapshot. That shows as a change in the
   * horizontal blanking or in the limits. Other changes do not count: they may be the work of another program, such as
   * one that steers the exposure, and must not be undone.
   */
  *showsOtherMode(): Task<boolean> {
    const { handle, controls, values } = this;
    const at = controls.findIndex(({ id }) => id === HBLANK);
    const [blanking] = yield* getControls(
      handle,
      controls.filter(({ id }) => id === HBLANK),
    );
    return blanking !== values[at] || !sameData(this.limits, yield* modeLimits(handle, controls));
  }

  get saved(): Saved[] {
    const { handle } = this;
    const [longestExposure] = this.limits;
    return this.controls.flatMap((control, index) => {
      const was = this.values[index];
      if (was === undefined) return [];
      const plain = savedControl(handle, control, was);
      const boundsExposure = control.id === EXPOSURE && longestExposure !== undefined;
      return {
        ...plain,
        ...(boundsExposure && { restoreRange: () => ifAccepted(restoreExposureRange(handle, longestExposure)) }),
        *holds() {
          // A control becomes volatile when an automatic mode takes it over, and then its old value no longer matters.
          return (
            (yield* plain.holds()) || Boolean((yield* queryControl(handle, control.id))?.flags.includes('volatile'))
          );
        },
        *restore() {
          if (!control.flags.includes('read-only')) yield* plain.restore();
        },
      };
    });
  }
}
