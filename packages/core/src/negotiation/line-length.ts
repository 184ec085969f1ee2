// A line takes width + HBLANK pixel clocks only if the driver keeps HBLANK up to date. Some set it once, for one mode,
// while their line stays as long in every other.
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
  /** Something else already contradicts the blanking. */
  readonly isDoubted?: boolean;
  /** The mode may be changed, and changed back. */
  readonly maySwitch: boolean;
}

/**
 * Whether the active mode's line length can be believed. A fixed line that is shorter than another mode's picture is
 * suspect, and then only switching to that mode shows whether HBLANK follows. `switched` says that it was, which resets
 * the rate.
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
