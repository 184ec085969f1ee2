import type { OperatorFunction } from 'rxjs';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import { Rejections } from '../../negotiation/rejections';
import { pullOperator, type Input } from '../../runtime/pull-operator';
import type { Emit } from '../../runtime/scope';
import { ready, type Task } from '../../runtime/task';
import { transact, type Attempt } from '../../transaction/transaction';
import { assumedIn, showBlind } from '../plan/assumed';
import type { Plan } from '../plan/plan';
import { Application, isDoomed, type Failures } from './application';
import { checkPlan } from './check-plan';
import { checkRunning } from './prepare';

function attemptAt(device: MediaDevice, plan: Plan, failures: Failures): Attempt<Plan> {
  let application: Application | undefined;
  return {
    claim: device.claim,
    *save() {
      checkPlan(yield* device.read(), plan);
      if (isDoomed(plan, failures)) return [];
      for (const name of assumedIn(plan.steps)) failures.blind.add(name);
      application = new Application(device, plan, yield* checkRunning(device, plan), failures);
      return yield* application.save();
    },
    change: () => application?.run() ?? ready(undefined),
  };
}

export function applyFirstPlan(device: MediaDevice, input: Input<Plan>, emit?: Emit<Plan>): Task<Plan> {
  const failures: Failures = { rejections: new Rejections(), links: new Map(), slowModes: new Set(), blind: new Set() };
  return transact({
    scope: device.handle.scope,
    input,
    emit,
    attempt: (plan) => attemptAt(device, plan, failures),
    explain(refusal) {
      const { rejections, links, blind } = failures;
      if (blind.size > 0 && refusal) rejections.note(refusal.message);
      if (blind.size > 0) rejections.admit(`${showBlind(blind)}, and what was assumed did not hold.`);
      return (rejections.isEmpty && (refusal ?? [...links.values()][0])) || rejections.error(device.handle.path);
    },
  });
}

/**
 * Applies plans in turn until one holds: links, routes, then each entity's formats, selections and rate from the sensor
 * down. Emits that plan with what was read back from the devices, and completes. A plan does not hold if a driver's
 * ACTIVE answer differs from its TRY answer, a link is refused, or a required rate cannot be reached. In a plan that is
 * `assumed`, the size that a driver really chooses is carried downstream, and the result is held to the constraints.
 * A plan that would
 * change a part that is streaming is an error of the kind `busy`, before anything is touched.
 *
 * It is all or nothing, across devices: a plan that does not hold, an error, or an unsubscribe before the result puts
 * back what was changed. See {@link planPipeline} for an example.
 */
export function applyPlan(media: MediaGraph): OperatorFunction<Plan, Plan> {
  const { scope, open } = deviceOf(media);
  return pullOperator(scope, function* (input, emit) {
    yield* applyFirstPlan(yield* open(), input, emit);
  });
}
