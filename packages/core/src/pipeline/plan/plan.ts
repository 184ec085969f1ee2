import type { Format } from '@rx-v4l2/ioctl';
import type { LinkSetting, PadAddress, StreamAddress } from '../../media/topology';
import type { Constraints } from '../../negotiation/constraints';
import type { DvTimings } from '../../values/dv-timings';
import type { TvStandard } from '../../values/tv-standard';
import type { Fraction, Rectangle, Route, Settings } from '../../values/types';
import type { FieldOfView } from '../survey/field-of-view';

/**
 * What to ask of {@link planPipeline}. In place of an entity's name you may give the path of its device node, such as
 * `'/dev/video0'`, or a symbolic link to that.
 */
export interface PipelineRequest {
  /** An entity that the pictures must come from or pass through. Without it, any sensor will do. */
  readonly from?: string;
  /**
   * Where the pictures must arrive: the entity name of a capture node, or a pad at which they leave a sub-device. If a
   * pad is given without a `stream`, any stream that reaches it will do.
   */
  readonly to: string | { readonly entity: string; readonly pad: number; readonly stream?: number };
  /**
   * The format and rate that must arrive there. Its codes are pixel formats for a video node, and bus codes for a pad.
   */
  readonly constraints: Constraints;
  /**
   * For a capture node with several inputs of its own, such as a capture card: the index or name of the one to use. The
   * default is the input that is selected now.
   */
  readonly input?: number | string;
}

/**
 * One change in a {@link Plan}. Its `type` says what it sets.
 *
 * - `link`: whether a link is enabled.
 * - `routes`: a sub-device's routing table.
 * - `input`: the selected input of a video node.
 * - `dv-timings`: the timings of a digital video receiver.
 * - `tv-standard`: the standard of an analogue video decoder.
 * - `pad-format` and `node-format`: the format of a pad, or of a video node.
 * - `selection`: a crop or compose rectangle. On a video node, its `pad` is 0.
 * - `rate`: the frame rate.
 *
 * A step marked `side` is for a branch that the pictures do not take. The kernel checks such branches too when a stream
 * starts, so their formats must agree. The step is skipped if the device is already set that way.
 *
 * A step marked `running` describes a part that was streaming when the plan was made. {@link toShellScript} leaves it
 * out.
 *
 * A step marked `assumed` is a guess, because the driver's trials show nothing of it.
 */
export type PlanStep = { readonly running?: true; readonly assumed?: true } & (
  | ({
      readonly type: 'link';
      /** The far ends of the source pad's other links. They are switched off if the pad takes only one at a time. */
      readonly displaces?: readonly PadAddress[];
    } & LinkSetting)
  | { readonly type: 'routes'; readonly entity: string; readonly routes: readonly Route[] }
  | { readonly type: 'input'; readonly entity: string; readonly index: number }
  | { readonly type: 'dv-timings'; readonly entity: string; readonly timings: DvTimings }
  | { readonly type: 'tv-standard'; readonly entity: string; readonly standard: TvStandard }
  | ({
      readonly type: 'pad-format';
      readonly format: Format;
      readonly side?: true;
      /** The pad refuses to be set, and takes this format from its block's input. A script leaves it out. */
      readonly follows?: true;
    } & StreamAddress)
  | ({
      readonly type: 'selection';
      readonly target: 'crop' | 'compose';
      readonly rectangle: Rectangle;
      readonly side?: true;
    } & StreamAddress)
  | { readonly type: 'node-format'; readonly entity: string; readonly format: Format; readonly side?: true }
  | ({
      readonly type: 'rate';
      /**
       * How the rate is set: as a pad's frame interval, by a raw sensor's pauses between lines and frames (its
       * blanking), or on a video node.
       */
      readonly via: 'pad' | 'blanking' | 'node';
      /** What will be asked for. Absent if the sensor's own rate is to be kept where the constraints allow. */
      readonly interval?: Fraction;
    } & StreamAddress)
);

/**
 * One way to set up a pipeline, the chain of hardware from a sensor to a video node. {@link planPipeline} finds plans,
 * and {@link applyPlan} carries one out. A plan is plain data, so it can be stored as JSON and applied later.
 */
export interface Plan {
  /** The media device's path. */
  readonly device: string;
  /** The entities from the sensor to the end, by name. */
  readonly path: readonly string[];
  /** The format and rate that arrive at the end. A raw sensor's rate is known only once the plan has been applied. */
  readonly result: Settings;
  /** What part of the sensor the picture shows, if the driver tells. Some tell only once the plan is applied. */
  readonly fieldOfView?: FieldOfView;
  /** How far `result` is from the ideals, as in {@link Candidate.distance}: 0 is perfect, and lower is better. */
  readonly distance: number;
  /** How many links and routing tables the plan changes, compared with the state of the device when it was made. */
  readonly linkChanges: number;
  /**
   * Present if some of its steps are guesses, because a driver's trials show nothing. Until it has been applied, it may not
   * hold, and its `result` may be wrong. {@link applyPlan} finds out.
   */
  readonly assumed?: true;
  /** What was asked for. */
  readonly constraints: Constraints;
  /** The changes, in the order in which they are made. */
  readonly steps: readonly PlanStep[];
}

/** The formats that the pictures take, from the source to the end. */
export const formatsAlong = (steps: readonly PlanStep[]): Format[] =>
  steps.flatMap((step) => ('format' in step && !step.side ? step.format : []));
