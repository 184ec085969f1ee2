import type { Format } from '@rx-v4l2/ioctl';
import type { OperatorFunction } from 'rxjs';
import type { Port } from '../../device/port';
import { setRoutes } from '../../device/routing';
import { showLink, showPad } from '../../media/graph';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import type { LinkSetting } from '../../media/topology';
import { readConstraints, type Wishes } from '../../negotiation/constraints';
import { distance } from '../../negotiation/fitness';
import { Misses } from '../../negotiation/misses';
import { offerFormat } from '../../negotiation/proposal';
import { rejectsUnknownRate, setRate } from '../../negotiation/rate';
import { ifAccepted } from '../../runtime/optional';
import { pullOperator } from '../../runtime/pull-operator';
import type { Task } from '../../runtime/task';
import { savePort, saveSubdev, type Saved } from '../../transaction/saved-state';
import { transact } from '../../transaction/transaction';
import { sameData, sameSize } from '../../values/agreement';
import { describeFormat, quote } from '../../values/text';
import type { Fraction } from '../../values/types';
import { pictureOf } from '../plan/passes';
import type { Plan, PlanStep } from '../plan/plan';
import { checkPlan } from './check-plan';

type FormatStep = Extract<PlanStep, { format: Format }>;

function portFor({ graph, nodes }: MediaDevice, step: Exclude<PlanStep, { type: 'link' | 'routes' }>): Task<Port> {
  const entity = graph.entity(step.entity);
  return step.type === 'node-format' || entity.type === 'video' ? nodes.videoNode(entity) : nodes.pad(entity, step);
}

function saveLink(device: MediaDevice, was: LinkSetting): Saved {
  return {
    description: `the link ${showLink(was)}, which was ${was.enabled ? 'enabled' : 'disabled'}`,
    node: device.handle.node,
    *holds() {
      return (yield* device.read()).link(was).enabled === was.enabled;
    },
    restore: () => device.setLink(was),
  };
}

function* save(device: MediaDevice, plan: Plan): Task<Saved[]> {
  const graph = yield* device.read();
  checkPlan(graph, plan);
  // Undone last first, so that a link is off before its rival is on again.
  const switched = plan.steps.flatMap((step) =>
    step.type === 'link' && graph.link(step).enabled !== step.enabled ? graph.link(step) : [],
  );
  const saved = switched.reverse().map((link) => saveLink(device, link));
  for (const name of new Set(plan.steps.flatMap((step) => (step.type === 'link' ? [] : step.entity)))) {
    const entity = graph.entity(name);
    const pads = entity.pads.map(({ index }) => ({ pad: index, stream: 0 }));
    const isNode = entity.type === 'video';
    saved.push(
      ...(yield* isNode
        ? savePort(yield* device.nodes.videoNode(entity))
        : saveSubdev(yield* device.nodes.subdev(entity), pads)),
    );
  }
  return saved;
}

/** One plan on its way onto the devices. */
class Application {
  private readonly wishes: Wishes;
  private interval: Fraction | undefined;

  constructor(
    private readonly device: MediaDevice,
    private readonly plan: Plan,
    private readonly misses: Misses,
  ) {
    this.wishes = readConstraints(plan.constraints);
    this.interval = plan.result.interval;
  }

  *run(): Task<Plan | undefined> {
    const { plan, wishes, misses } = this;
    for (const step of plan.steps) if (!(yield* this.make(step))) return undefined;

    // Setting one pad can move another, so only a second look tells.
    let format: Format = plan.result;
    const steps: PlanStep[] = [];
    for (const step of plan.steps) {
      const active =
        'format' in step ? yield* ifAccepted((yield* portFor(this.device, step)).getFormat('active')) : undefined;
      if ('format' in step && active && !this.keeps(step, active)) return undefined;
      if ('format' in step && active && !step.side && step.entity === plan.path.at(-1)) format = active;
      steps.push('format' in step && active ? { ...step, format: active } : step);
    }
    const result = { ...format, ...(this.interval && { interval: this.interval }) };
    if (misses.rejects(result, wishes) || rejectsUnknownRate(misses, result, wishes)) return undefined;
    return { ...plan, result, distance: distance(result, wishes), steps };
  }

  private keeps(step: FormatStep, active: Format): boolean {
    const fieldHolds = step.type === 'node-format' || [active.field, 'any'].includes(step.format.field);
    if (active.code === step.format.code && sameSize(active, step.format) && fieldHolds) return true;
    const where = step.type === 'pad-format' ? showPad(step) : quote(step.entity);
    this.misses.note(
      `${where} took ${describeFormat(step.format)} in a trial, but gave ${describeFormat(active)} when it was applied.`,
    );
    return false;
  }

  private *make(step: PlanStep): Task<boolean> {
    const { device } = this;
    if (step.type === 'link') {
      if (device.graph.link(step).enabled !== step.enabled) yield* device.setLink(step);
      return true;
    }
    if (step.type === 'routes') {
      const routes = yield* setRoutes(
        yield* device.nodes.subdev(device.graph.entity(step.entity)),
        step.routes,
        'active',
      );
      if (!sameData(routes, step.routes)) this.misses.note(`${quote(step.entity)} did not keep its routes.`);
      return sameData(routes, step.routes);
    }
    const port = yield* portFor(device, step);
    if (step.type === 'selection') {
      yield* port.setSelection(step.target, step.rectangle, 'active');
      return true;
    }
    if (step.type === 'rate') {
      const active = {
        ...(yield* port.getFormat('active')),
        interval: step.via === 'blanking' ? undefined : step.interval,
      };
      this.interval = (yield* setRate(port, active, this.wishes)) ?? this.interval;
      return !this.misses.rejects({ ...this.plan.result, interval: this.interval }, this.wishes);
    }
    const current = step.side && (yield* ifAccepted(port.getFormat('active')));
    if (current && sameData(pictureOf(current), pictureOf(step.format))) return true;
    return this.keeps(step, yield* offerFormat(port, pictureOf(step.format), 'active'));
  }
}

/**
 * Applies plans in turn until one holds: links, routes, then each entity's formats, selections and rate from the sensor
 * down. Emits that plan with what was read back from the devices, and completes. A plan does not hold if a driver's
 * ACTIVE answer differs from its TRY answer, or a required rate cannot be reached.
 *
 * It is all or nothing, across devices: a plan that does not hold, an error, or an unsubscribe before the result puts
 * back what was changed. See {@link planPipeline} for an example.
 */
export function applyPlan(media: MediaGraph): OperatorFunction<Plan, Plan> {
  const { scope, open } = deviceOf(media);
  return pullOperator(scope, function* (input, emit) {
    const device = yield* open();
    const misses = new Misses();
    yield* transact({
      scope,
      input,
      emit,
      attempt: (plan) => ({
        claim: device.claim,
        save: () => save(device, plan),
        change: () => new Application(device, plan, misses).run(),
      }),
      explain: (refusal) => (misses.isEmpty && refusal) || misses.error(device.handle.path),
    });
  });
}
