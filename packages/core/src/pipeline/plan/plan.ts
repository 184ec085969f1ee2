import type { Format } from '@rx-v4l2/ioctl';
import type { LinkSetting, StreamAddress } from '../../media/topology';
import type { Constraints } from '../../negotiation/constraints';
import type { Fraction, Rectangle, Route, Settings } from '../../values/types';

/** What to plan. */
export interface PipelineRequest {
  /** An entity that the pictures must come from or pass through. Without it, any sensor will do. */
  readonly from?: string;
  /** A capture node's entity name, or a sub-device's source pad. Without a `stream`, any that reaches the pad will do. */
  readonly to: string | { readonly entity: string; readonly pad: number; readonly stream?: number };
  /** What must arrive: pixel formats at a node, bus codes at a pad. */
  readonly constraints: Constraints;
}

/**
 * One change in a {@link Plan}. A step marked `side` is off the path but validated by the kernel with it, and is skipped
 * if the device already agrees.
 */
export type PlanStep =
  | ({ readonly type: 'link' } & LinkSetting)
  | { readonly type: 'routes'; readonly entity: string; readonly routes: readonly Route[] }
  | ({ readonly type: 'pad-format'; readonly format: Format; readonly side?: true } & StreamAddress)
  | ({ readonly type: 'selection'; readonly target: 'crop' | 'compose'; readonly rectangle: Rectangle } & StreamAddress)
  | { readonly type: 'node-format'; readonly entity: string; readonly format: Format; readonly side?: true }
  | ({
      readonly type: 'rate';
      /** A pad's frame interval, a raw sensor's blanking controls, or a video node's stream parameters. */
      readonly via: 'pad' | 'blanking' | 'node';
      /** What will be asked for. Absent if the sensor's own rate is to be kept where the constraints allow. */
      readonly interval?: Fraction;
    } & StreamAddress);

/** A way to set up a pipeline, found by trials alone. It is plain data. */
export interface Plan {
  /** The media device's path. */
  readonly device: string;
  /** The entities from the sensor to the end, by name. */
  readonly path: readonly string[];
  /** What arrives at the end. A raw sensor's rate is known only once the plan is applied. */
  readonly result: Settings;
  /** The W3C fitness distance of `result` from the ideals: 0 is perfect. */
  readonly distance: number;
  /** How many links and routing tables differ from the state that it was planned in. */
  readonly linkChanges: number;
  /** What was asked for. */
  readonly constraints: Constraints;
  /** In the order in which they are made. */
  readonly steps: readonly PlanStep[];
}
