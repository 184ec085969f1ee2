// The planner works towards one capture node. A camera on a board may have several, so their plans are merged.
import { OverconstrainedError } from '../errors/overconstrained-error';
import type { MediaDevice } from '../media/media-device';
import type { OpenNodes } from '../media/open-nodes';
import { constraintNames, type Wishes } from '../negotiation/constraints';
import { codeDistance, sizeDistance } from '../negotiation/fitness';
import type { Plan } from '../pipeline/plan/plan';
import { plansFor } from '../pipeline/plan/plan-pipeline';
import { ready, type Pull, type Task } from '../runtime/task';
import { preferenceFor } from './request';
import type { CameraRoute } from './routes';

const progressOf = ({ constraint }: OverconstrainedError): number =>
  constraint ? constraintNames.indexOf(constraint) : -1;

/** Gives the plans of all the routes, best first. If there is none, it throws the refusal that came nearest. */
export function boardPlans(
  device: MediaDevice,
  nodes: OpenNodes,
  from: string,
  routes: readonly CameraRoute[],
  wishes: Wishes,
): Pull<Plan> {
  const preference = preferenceFor(wishes);
  const unopened = [...routes];
  /** The next plan of each route that has one, and the way to the one after it. */
  const heads: { plan: Plan; next: Pull<Plan> }[] = [];
  let taken: Pull<Plan> | undefined;
  let refusal: OverconstrainedError | undefined;

  /** The rate is the sensor's, so no other node could do better than this. */
  const isPerfect = ({ result }: Plan): boolean =>
    preference(result.code) + codeDistance(result.code, wishes) + sizeDistance(result, wishes) === 0;

  function* advance(open: () => Task<Pull<Plan>>): Task {
    try {
      const next = yield* open();
      const plan = yield* next();
      if (plan) heads.push({ plan, next });
    } catch (error) {
      if (!(error instanceof OverconstrainedError)) throw error;
      if (!refusal || progressOf(error) > progressOf(refusal)) refusal = error;
    }
  }

  return function* () {
    const last = taken;
    if (last) yield* advance(() => ready(last));
    for (let route; !heads.some(({ plan }) => isPerfect(plan)) && (route = unopened.shift());) {
      const request = { from, to: route.node.name, constraints: wishes };
      yield* advance(() => device.handle.scope.turns.take(device.claim, plansFor(device, nodes, request, preference)));
    }
    heads.sort(
      (a, b) => preference(a.plan.result.code) - preference(b.plan.result.code) || a.plan.distance - b.plan.distance,
    );
    const best = heads.shift();
    if (!best && !taken && refusal) throw refusal;
    taken = best?.next;
    return best?.plan;
  };
}
