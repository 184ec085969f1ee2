// What comes before a plan's first change.
import { showLink } from '../../media/graph';
import type { MediaDevice } from '../../media/media-device';
import { OpenNodes } from '../../media/open-nodes';
import type { LinkSetting } from '../../media/topology';
import type { Task } from '../../runtime/task';
import { saveInput, saveSignal } from '../../transaction/saved-signal';
import type { Saved } from '../../transaction/rollback';
import { savePort, saveSubdev } from '../../transaction/saved-state';
import type { Plan, PlanStep } from '../plan/plan';
import { connectedTo, inUseError, nodesInUse, RunningPart, withInsides } from '../running';
import { enabledBeside, switchLink } from './links';
import { holderOf, isAlreadySet, portFor, showStep } from './steps';

/** Finds what is streaming near a plan. Throws if the plan would change any of it. */
export function* checkRunning(device: MediaDevice, plan: Plan): Task<RunningPart> {
  const { graph, handle } = device;
  const named = plan.steps.flatMap((step) =>
    step.type === 'link' ? [step.source.entity, step.sink.entity] : step.entity,
  );
  const involved = connectedTo(graph, named);
  const streaming = yield* nodesInUse(device.nodes, involved);
  if (streaming.length === 0) return new RunningPart(graph, []);
  const nodes = new OpenNodes(handle.scope, handle.path);
  try {
    const running = new RunningPart(yield* withInsides(nodes, graph, involved), streaming);
    for (const step of plan.steps) {
      const holder = holderOf(device, running, step);
      if (holder && step.type !== 'rate' && !(yield* isAlreadySet(device, step)))
        throw inUseError(handle.path, holder, showStep(step));
    }
    return running;
  } finally {
    yield* nodes.close();
  }
}

function saveLink(device: MediaDevice, was: LinkSetting): Saved {
  return {
    description: `the link ${showLink(was)}, which was ${was.enabled ? 'enabled' : 'disabled'}`,
    node: device.handle.node,
    *holds() {
      return (yield* device.read()).link(was).enabled === was.enabled;
    },
    restore: () => switchLink(device, was),
  };
}

/**
 * Reads all that some steps could disturb, in the order in which it must be put back. The entities in `known` have been
 * read already, and those that this reads are added to it.
 */
export function* saveFor(
  device: MediaDevice,
  all: readonly PlanStep[],
  running: RunningPart,
  known: Set<string>,
): Task<Saved[]> {
  const { graph, nodes } = device;
  const switched = all.flatMap((step) =>
    step.type === 'link' && graph.link(step).enabled !== step.enabled
      ? [...enabledBeside(graph, step), graph.link(step)]
      : [],
  );
  // Links are put back in reverse order, so that a new link is off before the one that it replaced is switched on.
  const saved = [...new Set(switched)].reverse().map((link) => saveLink(device, link));
  const steps = all.flatMap((step) => (step.type === 'link' || holderOf(device, running, step) ? [] : step));
  for (const step of steps) {
    if (step.type === 'input') saved.push(...(yield* saveInput(yield* portFor(device, step))));
    if (step.type === 'dv-timings' || step.type === 'tv-standard')
      saved.push(...(yield* saveSignal((yield* portFor(device, step)).handle)));
  }
  for (const { entity: name } of steps) {
    if (known.has(name)) continue;
    known.add(name);
    const entity = graph.entity(name);
    const pads = entity.pads.map(({ index }) => ({ pad: index, stream: 0 }));
    const isNode = entity.type === 'video';
    saved.push(
      ...(yield* isNode ? savePort(yield* nodes.videoNode(entity)) : saveSubdev(yield* nodes.subdev(entity), pads)),
    );
  }
  return saved;
}
