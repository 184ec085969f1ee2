// A node with nothing before it to set up, such as a webcam's or a capture card's, is negotiated by itself.
import type { Format } from '@rx-v4l2/ioctl';
import { findInput } from '../../device/inputs';
import type { NodePort } from '../../device/node-port';
import type { Candidate } from '../../negotiation/candidate';
import type { Wishes } from '../../negotiation/constraints';
import { searchReceived } from '../../negotiation/received';
import { trials, withTrueRates } from '../../negotiation/trials';
import type { Pull, Task } from '../../runtime/task';
import { followingSignal } from '../../transaction/follow-signal';
import { pictureOf } from '../../values/agreement';
import { framingOf } from './node-framing';
import type { Plan, PlanStep } from './plan';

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
    followingSignal(node, input, function* (reception) {
      const { signal, standard } = reception;
      candidates ??= withTrueRates(
        node,
        trials(node, yield* searchReceived(node, { wishes, avoidsPoorDefaults: true }, reception)),
      );
      const candidate = yield* candidates();
      if (!candidate) return undefined;
      const { interval, distance, planes } = candidate;
      const format = { ...pictureOf(candidate), planes };
      const rate = interval && { interval };
      const framing = yield* framingOf(node, format, reception);
      const steps: PlanStep[] = [
        ...(input === undefined ? [] : [{ type: 'input', entity, index: input } as const]),
        ...(signal ? [{ type: 'dv-timings', entity, timings: signal } as const] : []),
        ...(standard ? [{ type: 'tv-standard', entity, standard } as const] : []),
        { type: 'node-format', entity, format },
        ...framing.map((one) => ({ type: 'selection', entity, pad: 0, stream: 0, ...one }) as const),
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
