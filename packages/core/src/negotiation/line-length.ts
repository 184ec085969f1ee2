// A sensor's frame rate can be worked out from its blanking only if a line really lasts width + HBLANK pixels. Some
// drivers set HBLANK once, for one mode, and never update it, although a line lasts just as long in their other modes.
// There the sum is wrong, and so would the rate be.
import { codeValue, constants } from '@rx-v4l2/ioctl';
import { queryControl } from '../device/control-list';
import { collect } from '../device/list';
import type { Port } from '../device/port';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { pictureOf } from '../values/agreement';
import type { Size } from '../values/types';

function* fixedBlanking({ handle }: Port): Task<number | undefined> {
  const control = yield* queryControl(handle, constants.V4L2_CID_HBLANK);
  return control && control.min === control.max ? Number(control.min) : undefined;
}

export interface LineCheck {
  /** The driver's frame interval disagrees with the rate that its blanking gives. */
  readonly isDoubted?: boolean;
  /** The check may switch the sensor to another mode and back. */
  readonly maySwitch: boolean;
}

/**
 * Finds out whether width + HBLANK can be trusted as the length of a line in the active mode.
 *
 * An HBLANK that can be set is trusted. A fixed one is suspect if the caller doubts it, or if it makes the line shorter
 * than the picture of another mode. The only test is then to switch to that mode and see whether the driver updates
 * HBLANK. `switched` says that this was done; it resets the frame rate, so the caller must set that again.
 */
export function* checkLineLength(port: Port, check: LineCheck): Task<{ isKnown: boolean; switched?: true }> {
  const blanking = yield* fixedBlanking(port);
  if (blanking === undefined) return { isKnown: true };
  const active = yield* port.getFormat('active');
  const sizes = (yield* collect(port.sizes('active'), codeValue(active.code)))
    .map((size): Size => (size.type === 'discrete' ? size : { width: size.maxWidth, height: size.maxHeight }))
    .sort((a, b) => b.width - a.width);
  const other = sizes.find(({ width }) => width !== active.width);
  if (!other || (!check.isDoubted && active.width + blanking >= other.width)) return { isKnown: true };
  if (!check.maySwitch) return { isKnown: false };

  const { width, height } = other;
  const reached = yield* ifAccepted(port.setFormat({ ...pictureOf(active), width, height }, 'active'));
  const follows = (yield* fixedBlanking(port)) !== blanking;
  yield* port.setFormat(pictureOf(active), 'active');
  return { isKnown: follows && reached?.width !== active.width, switched: true };
}
