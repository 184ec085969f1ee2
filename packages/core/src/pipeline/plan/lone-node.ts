// A node with nothing before it to set up, such as a webcam's or a capture card's, is negotiated by itself.
import type { Format } from '@rx-v4l2/ioctl';
import { findInput } from '../../device/inputs';
import type { NodePort } from '../../device/node-port';
import { canCrop } from '../../formats/physics';
import type { Candidate } from '../../negotiation/candidate';
import type { Wishes } from '../../negotiation/constraints';
import { searchModes } from '../../negotiation/search';
import { trials, withTrueRates } from '../../negotiation/trials';
import { ifAccepted } from '../../runtime/optional';
import type { Pull, Task } from '../../runtime/task';
import { followingSignal } from '../../transaction/follow-signal';
import { pictureOf, wholeOf } from '../../values/agreement';
import type { DvTimings } from '../../values/dv-timings';
import { rectangleFor } from './framing';
import type { Plan, PlanStep } from './plan';

/** A digital signal has square pixels, so a frame of another shape is a stretched one unless it is cropped. */
function* framingSteps(node: NodePort, entity: string, format: Format, signal: DvTimings): Task<PlanStep[]> {
  const at = { type: 'selection', entity, pad: 0, stream: 0 } as const;
  const steps: PlanStep[] = [];
  if (!canCrop(format.code, format.code)) return steps;
  if (yield* ifAccepted(node.getSelection('compose')))
    steps.push({ ...at, target: 'compose', rectangle: wholeOf(format) });
  if (steps.length > 0 && (yield* ifAccepted(node.getSelection('crop'))))
    steps.unshift({ ...at, target: 'crop', rectangle: rectangleFor('reshape', signal, format) });
  return steps;
}

export function* loneNodePlans(
  device: string,
  entity: string,
  node: NodePort,
  wishes: Wishes,
  wanted: number | string | undefined,
): Task<Pull<Plan>> {
  const input = wanted === undefined ? undefined : (yield* findInput(node.handle, wanted)).index;
  let candidates: Pull<Candidate & Format> | undefined;
  return () =>
    followingSignal(node, input, function* (signal) {
      candidates ??= withTrueRates(
        node,
        trials(node, searchModes(node, { wishes, avoidsPoorDefaults: true }, signal && { size: signal })),
      );
      const candidate = yield* candidates();
      if (!candidate) return undefined;
      const { interval, distance, planes } = candidate;
      const format = { ...pictureOf(candidate), planes };
      const rate = interval && { interval };
      const steps: PlanStep[] = [
        ...(input === undefined ? [] : [{ type: 'input', entity, index: input } as const]),
        ...(signal ? [{ type: 'dv-timings', entity, timings: signal } as const] : []),
        { type: 'node-format', entity, format },
        ...(signal ? yield* framingSteps(node, entity, format, signal) : []),
        { type: 'rate', entity, pad: 0, stream: 0, via: 'node', ...rate },
      ];
      return {
        device,
        path: [entity],
        result: { ...format, ...rate },
        distance,
        linkChanges: 0,
        constraints: wishes,
        steps,
      };
    });
}
