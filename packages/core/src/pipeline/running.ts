// Which parts of a graph are streaming. Many drivers let a format be set under a running stream, and spoil it, so a
// refusal from the driver cannot be waited for.
import { errno } from '@rx-v4l2/ioctl';
import { kernelError } from '../errors/kernel-error';
import type { V4l2Error } from '../errors/v4l2-error';
import { isCapture, padKey, type Graph } from '../media/graph';
import { mapEntities, withRoutes } from '../media/inspect';
import type { OpenNodes } from '../media/open-nodes';
import type { Entity, Link, PadAddress } from '../media/topology';
import { ready, type Task } from '../runtime/task';
import { quote } from '../values/text';
import { reachFrom, upstreamOf } from './reach';
import { withWirings } from './survey/wiring';

/** The entities that enabled links connect to some, those included. */
export function connectedTo(graph: Graph, names: Iterable<string>): Entity[] {
  const found = new Set(names);
  for (const entity of found) {
    for (const { index: pad } of graph.entity(entity).pads) {
      for (const { source, sink, enabled } of graph.linksAt({ entity, pad }))
        if (enabled) found.add(source.entity).add(sink.entity);
    }
  }
  return [...found].map((name) => graph.entity(name));
}

/** Adds the routes of some entities, and the wiring of those that show none. It makes trials. */
export function* withInsides(nodes: OpenNodes, graph: Graph, entities: readonly Entity[]): Task<Graph> {
  const names = new Set(entities.map(({ name }) => name));
  const routed = yield* mapEntities(graph, (one) => (names.has(one.name) ? withRoutes(nodes, one) : ready(one)));
  return yield* withWirings(
    nodes,
    routed,
    [...names].map((name) => routed.entity(name)),
  );
}

/** The capture nodes, among some entities, that have buffers: they are streaming, or about to. */
export function* nodesInUse(nodes: OpenNodes, entities: readonly Entity[]): Task<Entity[]> {
  const found: Entity[] = [];
  for (const entity of entities.filter(isCapture)) {
    const node = yield* nodes.pictureNode(entity);
    if (node && (yield* node.hasBuffers())) found.push(entity);
  }
  return found;
}

/** What some streaming nodes hold. Each answer is the node that holds the thing, if one does. */
export class RunningPart {
  private readonly carrying = new Map<string, Entity>();
  private readonly locked = new Map<string, Entity>();

  constructor(
    private readonly graph: Graph,
    readonly nodes: readonly Entity[],
  ) {
    for (const node of nodes) {
      const end = { entity: node.name, pad: 0 };
      for (const key of upstreamOf(graph, end).keys()) this.carrying.set(key, node);
      for (const key of reachFrom(graph, end, { onlyCertain: true }).pads.keys()) this.locked.set(key, node);
    }
  }

  /** Pictures are passing this pad. */
  holderOfPad(pad: PadAddress): Entity | undefined {
    return this.carrying.get(padKey(pad));
  }

  holderOfEntity(entity: string): Entity | undefined {
    const { pads } = this.graph.entity(entity);
    return pads.map(({ index: pad }) => this.holderOfPad({ entity, pad })).find(Boolean);
  }

  /** The kernel locks the links of all that it started, idle side branches too. */
  holderOfLink(link: Link): Entity | undefined {
    if (link.dynamic) return link.enabled ? this.holderOfPad(link.sink) : undefined;
    return this.locked.get(padKey(link.source)) ?? this.locked.get(padKey(link.sink));
  }
}

export function inUseError(path: string, holder: Entity, part: string): V4l2Error {
  const advice =
    `${quote(holder.name)} is streaming, or has its buffers, and this plan would have to change that under it. ` +
    'Stop that stream first, or ask for what can be made of the pictures that it runs on.';
  return kernelError(-errno.EBUSY, { path, part, syscall: 'apply', advice });
}
