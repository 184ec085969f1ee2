// Trying a format should change nothing. But some sensors' drivers make the tried code their active one, or reset their
// blanking and exposure controls to suit the tried mode. This notices that, and undoes it.
import { errno, ioctls, type Format } from '@rx-v4l2/ioctl';
import { PadPort } from '../device/pad-port';
import { nameOf, type Port } from '../device/port';
import { hasKind } from '../errors/kernel-error';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { sameData } from '../values/agreement';
import { describeFormat } from '../values/text';
import { rollBack, type Leftover } from './rollback';
import { ControlSnapshot } from './saved-controls';
import { withUndo } from './undo';

interface StateBeforeTrials {
  readonly port: Port;
  readonly format: Format;
  readonly controls: ControlSnapshot;
}

/**
 * Undoes what trials did to a pad, and describes what it could not undo. It does so by trying the original format,
 * since the same fault then moves the driver back. Setting that format for real could be refused during a stream.
 */
function* putBack({ port, format, controls }: StateBeforeTrials): Task<Leftover[]> {
  const formatHolds = function* (): Task<boolean> {
    return sameData(format, yield* ifAccepted(port.getFormat('active')));
  };
  try {
    if ((yield* formatHolds()) && !(yield* controls.showsOtherMode())) return [];
    yield* ifAccepted(port.setFormat(format, 'try'));
    const left = yield* rollBack(controls.saved);
    if (yield* formatHolds()) return left;
    return [{ description: `the format of ${nameOf(port)}, which was ${describeFormat(format)}` }, ...left];
  } catch (error) {
    if (hasKind(error, 'disconnected')) return [];
    throw error;
  }
}

/** Runs trials on some ports, and then puts back whatever they did to the active state. */
export function* guardingTrials<T>(ports: readonly Port[], trials: Task<T>): Task<T> {
  const guarded: StateBeforeTrials[] = [];
  for (const port of ports.filter((one) => one instanceof PadPort)) {
    const format = yield* ifAccepted(port.getFormat('active'));
    if (format) guarded.push({ port, format, controls: yield* ControlSnapshot.take(port.handle) });
  }
  const handle = guarded[0]?.port.handle;
  if (!handle) return yield* trials;
  const advice =
    'Trying a format changed the real settings of the device, which a trial should never do. ' +
    "Report this to the driver's authors.";
  return yield* withUndo(handle.scope, {
    work: () => trials,
    *undo() {
      const left: Leftover[] = [];
      for (const before of guarded) left.push(...(yield* putBack(before)));
      return left;
    },
    explain: () => handle.error(-errno.EIO, ioctls.VIDIOC_SUBDEV_S_FMT, { kind: 'driver-fault', advice }),
  });
}
