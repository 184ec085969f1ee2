import type { Format } from '@rx-v4l2/ioctl';
import type { LinkSetting, PadAddress, StreamAddress } from '../../media/topology';
import type { Constraints } from '../../negotiation/constraints';
import type { DvTimings } from '../../values/dv-timings';
import type { Fraction, Rectangle, Route, Settings } from '../../values/types';
import type { FieldOfView } from '../survey/field-of-view';

/** What to plan. Wherever it takes an entity's name, it also takes the path of its node, or a link to that. */
export interface PipelineRequest {
  /** An entity that the pictures must come from or pass through. Without it, any sensor will do. */
  readonly from?: string;
  /** A capture node's entity name, or a sub-device's source pad. Without a `stream`, any that reaches the pad will do. */
  readonly to: string | { readonly entity: string; readonly pad: number; readonly stream?: number };
  /** What must arrive: pixel formats at a node, bus codes at a pad. */
  readonly constraints: Constraints;
  /** For a capture node that has several inputs of its own: which, by index or name. The selected one unless given. */
  readonly input?: number | string;
}

/**
 * One change in a {@link Plan}. A step marked `side` is off the path but validated by the kernel with it, and is skipped
 * if the device already agrees. One marked `running` describes a part that was streaming when the plan was made, and is
 * left out of a script. A `selection` on a video node has pad 0.
 */
export type PlanStep = { readonly running?: true } & (
  | ({
      readonly type: 'link';
      /** The far ends of the source pad's other links. They are switched off if the pad takes only one at a time. */
      readonly displaces?: readonly PadAddress[];
    } & LinkSetting)
  | { readonly type: 'routes'; readonly entity: string; readonly routes: readonly Route[] }
  | { readonly type: 'input'; readonly entity: string; readonly index: number }
  | { readonly type: 'dv-timings'; readonly entity: string; readonly timings: DvTimings }
  | ({ readonly type: 'pad-format'; readonly format: Format; readonly side?: true } & StreamAddress)
  | ({
      readonly type: 'selection';
      readonly target: 'crop' | 'compose';
      readonly rectangle: Rectangle;
      readonly side?: true;
    } & StreamAddress)
  | { readonly type: 'node-format'; readonly entity: string; readonly format: Format; readonly side?: true }
  | ({
      readonly type: 'rate';
      /** A pad's frame interval, a raw sensor's blanking controls, or a video node's stream parameters. */
      readonly via: 'pad' | 'blanking' | 'node';
      /** What will be asked for. Absent if the sensor's own rate is to be kept where the constraints allow. */
      readonly interval?: Fraction;
    } & StreamAddress)
);

/** A way to set up a pipeline, found by trials alone. It is plain data. */
export interface Plan {
  /** The media device's path. */
  readonly device: string;
  /** The entities from the sensor to the end, by name. */
  readonly path: readonly string[];
  /** What arrives at the end. A raw sensor's rate is known only once the plan is applied. */
  readonly result: Settings;
  /** What part of the sensor the picture shows, if the driver tells. Some tell only once the plan is applied. */
  readonly fieldOfView?: FieldOfView;
  /** The W3C fitness distance of `result` from the ideals: 0 is perfect. */
  readonly distance: number;
  /** How many links and routing tables differ from the state that it was planned in. */
  readonly linkChanges: number;
  /** What was asked for. */
  readonly constraints: Constraints;
  /** In the order in which they are made. */
  readonly steps: readonly PlanStep[];
}
