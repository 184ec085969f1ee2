// What each kind of step works on, and whether the device already is as it says.
import { getInputIndex } from '../../device/inputs';
import type { Port } from '../../device/port';
import { getRoutes } from '../../device/routing';
import { getTimings } from '../../device/signal';
import { getStandard } from '../../device/standard';
import { showLink, showPad } from '../../media/graph';
import type { MediaDevice } from '../../media/media-device';
import type { Entity } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf, sameData } from '../../values/agreement';
import { sameTimings } from '../../values/dv-timings';
import { quote } from '../../values/text';
import type { PlanStep } from '../plan/plan';
import type { RunningPart } from '../running';

export type StepOf<Type extends PlanStep['type']> = Extract<PlanStep, { type: Type }>;

/** The pad or video node that a step sets. For a step that concerns a whole sub-device, that is its pad 0. */
export function portFor({ graph, nodes }: MediaDevice, step: Exclude<PlanStep, { type: 'link' }>): Task<Port> {
  const entity = graph.entity(step.entity);
  return entity.type === 'video'
    ? nodes.videoNode(entity)
    : nodes.pad(entity, 'pad' in step ? step : { pad: 0, stream: 0 });
}

export function showStep(step: PlanStep): string {
  if (step.type === 'link') return `link ${showLink(step)}`;
  return 'pad' in step ? showPad(step) : quote(step.entity);
}

/** The streaming node that needs what a step sets to stay as it is. */
export function holderOf({ graph }: MediaDevice, running: RunningPart, step: PlanStep): Entity | undefined {
  if (step.type === 'link') return running.holderOfLink(graph.link(step));
  return 'pad' in step ? running.holderOfPad(step) : running.holderOfEntity(step.entity);
}

/**
 * Whether the device is already set as a step says. This takes no rate step, because a rate need not equal the plan's:
 * it only has to meet the constraints.
 */
export function* isAlreadySet(device: MediaDevice, step: Exclude<PlanStep, { type: 'rate' }>): Task<boolean> {
  if (step.type === 'link') return device.graph.link(step).enabled === step.enabled;
  if (step.type === 'routes')
    return sameData(
      yield* getRoutes(yield* device.nodes.subdev(device.graph.entity(step.entity)), 'active'),
      step.routes,
    );
  const port = yield* portFor(device, step);
  if (step.type === 'input') return (yield* getInputIndex(port.handle)) === step.index;
  if (step.type === 'dv-timings') return sameTimings(yield* getTimings(port.handle), step.timings);
  if (step.type === 'tv-standard') return (yield* getStandard(port.handle)) === step.standard;
  if (step.type === 'selection')
    return sameData(yield* ifAccepted(port.getSelection(step.target, 'active')), step.rectangle);
  const format = yield* ifAccepted(port.getFormat('active'));
  return format !== undefined && sameData(pictureOf(format), pictureOf(step.format));
}
