// The planner works towards one capture node. A camera on a board may have several, so their plans are merged.
import { OverconstrainedError } from '../errors/overconstrained-error';
import type { MediaDevice } from '../media/media-device';
import type { OpenNodes } from '../media/open-nodes';
import { constraintNames } from '../negotiation/constraints';
import { USUAL_RATE } from '../negotiation/fit-interval';
import { codeDistance, sizeDistance } from '../negotiation/fitness';
import type { Plan } from '../pipeline/plan/plan';
import { plansFor } from '../pipeline/plan/plan-pipeline';
import { ready, type Pull, type Task } from '../runtime/task';
import { preferenceFor, type Request } from './request';
import type { CameraRoute } from './routes';

const progressOf = ({ constraint }: OverconstrainedError): number =>
  constraint ? constraintNames.indexOf(constraint) : -1;

/** A raw sensor that is given no rate keeps the one that the last program left it at, however slow that was. */
function withUsualRate(plan: Plan, { wishes }: Request): Plan {
  if (!plan.steps.some((step) => step.type === 'rate' && step.via === 'blanking')) return plan;
  return { ...plan, constraints: { ...wishes, frameRate: { ideal: USUAL_RATE, ...wishes.frameRate } } };
}

/** Gives the plans of all the routes, best first. If there is none, it throws the refusal that came nearest. */
export function boardPlans(
  device: MediaDevice,
  nodes: OpenNodes,
  from: string,
  routes: readonly CameraRoute[],
  request: Request,
): Pull<Plan> {
  const { wishes, longest } = request;
  const preference = preferenceFor(wishes);
  const rules = { preference, neverEnlarge: longest.length > 0 };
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
      const toNode = { from, to: route.node.name, constraints: wishes };
      yield* advance(() => device.handle.scope.turns.take(device.claim, plansFor(device, nodes, toNode, rules)));
    }
    heads.sort(
      (a, b) => preference(a.plan.result.code) - preference(b.plan.result.code) || a.plan.distance - b.plan.distance,
    );
    const best = heads.shift();
    if (!best && !taken && refusal) throw refusal;
    taken = best?.next;
    return best && withUsualRate(best.plan, request);
  };
}
