import { eventTypes, constants as c, type ioctls, type ViewOf } from '@rx-v4l2/ioctl';
import {
  controlFlags,
  controlType,
  readNumber,
  type Control,
  type ControlValue,
  type ListedControl,
} from '../device/control-values';

/** Something that happened on a node. `timestamp` is in milliseconds, by the clock that `process.hrtime` reads. */
export type DeviceEvent = { readonly timestamp: number } & (
  | {
      /** A control changed, whoever changed it. */
      readonly type: 'control';
      /** The control, with its range and flags as they now are. */
      readonly control: Control;
      /** Absent for buttons, strings and compound controls, whose events carry none. */
      readonly value?: ControlValue;
      /** What is new. */
      readonly changes: readonly ('value' | 'flags' | 'range' | 'dimensions')[];
    }
  | {
      /** The signal changed, as when an HDMI source switches mode. Negotiate again. */
      readonly type: 'source-change';
      /** The pad or the input. */
      readonly source: number;
    }
  | {
      /** The driver has no more frames to give. */
      readonly type: 'end-of-stream';
    }
  | {
      /** A frame began to arrive. */
      readonly type: 'frame-sync';
      /** The sequence number that it will have. */
      readonly sequence: number;
    }
);

/** Which events to hear. */
export interface EventOptions {
  /** Each must be one that the driver has. Without this, it is all that the driver has. */
  readonly types?: readonly DeviceEvent['type'][];
  /** The controls to follow, by id, name or key. Without this, it is all of them. */
  readonly controls?: readonly (number | string)[];
}

const controlChanges = [
  ['value', c.V4L2_EVENT_CTRL_CH_VALUE],
  ['flags', c.V4L2_EVENT_CTRL_CH_FLAGS],
  ['range', c.V4L2_EVENT_CTRL_CH_RANGE],
  ['dimensions', c.V4L2_EVENT_CTRL_CH_DIMENSIONS],
] as const;

export function readEvent(
  raw: ViewOf<typeof ioctls.VIDIOC_DQEVENT.struct>,
  control: ListedControl | undefined,
): DeviceEvent {
  const timestamp = raw.timestamp.tv_sec * 1000 + raw.timestamp.tv_nsec / 1e6;
  if (raw.type === eventTypes['source-change']) return { type: 'source-change', source: raw.id, timestamp };
  if (raw.type === eventTypes['frame-sync'])
    return { type: 'frame-sync', sequence: raw.u.frame_sync.frame_sequence, timestamp };
  if (!control) return { type: 'end-of-stream', timestamp };
  const { ctrl } = raw.u;
  // An event's range has 32 bits, which is too few for these.
  const isWide = control.type === 'integer64' || control.type === 'bitmask';
  const range = !isWide && { min: ctrl.minimum, max: ctrl.maximum, step: ctrl.step, default: ctrl.default_value };
  const hasValue = !['button', 'string', 'compound'].includes(control.type);
  return {
    type: 'control',
    control: { ...control, ...range, flags: controlFlags(ctrl.flags) },
    ...(hasValue && { value: readNumber(controlType(ctrl.type, 0), ctrl) }),
    changes: controlChanges.filter(([, flag]) => ctrl.changes & flag).map(([name]) => name),
    timestamp,
  };
}
