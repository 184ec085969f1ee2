// Finds out which parts of a graph are streaming, so that a plan leaves them alone. It is not enough to count on the
// driver to refuse: many let a format be changed under a running stream, which spoils that stream.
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

/**
 * Adds to the graph how pictures flow inside some entities: their routing tables or, for those that have none, the
 * wiring that trials reveal.
 */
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

/**
 * The pads and links that must not change because some video nodes are streaming. Each `holderOf` method gives the
 * streaming node that depends on the thing asked about, or `undefined` if that is free to change.
 */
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

  /** The streaming node whose pictures pass this pad. */
  holderOfPad(pad: PadAddress): Entity | undefined {
    return this.carrying.get(padKey(pad));
  }

  holderOfEntity(entity: string): Entity | undefined {
    const { pads } = this.graph.entity(entity);
    return pads.map(({ index: pad }) => this.holderOfPad({ entity, pad })).find(Boolean);
  }

  /**
   * The streaming node that keeps a link from being switched. The kernel locks every link of a running pipeline, even
   * on idle side branches. A dynamic link is not locked, but must stay on while pictures pass it.
   */
  holderOfLink(link: Link): Entity | undefined {
    if (link.dynamic) return link.enabled ? this.holderOfPad(link.sink) : undefined;
    return this.locked.get(padKey(link.source)) ?? this.locked.get(padKey(link.sink));
  }
}

export function inUseError(path: string, holder: Entity, part: string): V4l2Error {
  const advice =
    `${quote(holder.name)} is streaming, or has its buffers, and this plan would have to change a setting that it depends on. ` +
    'Stop that stream first, or ask for a format that can be made from the pictures that are already flowing.';
  return kernelError(-errno.EBUSY, { path, part, syscall: 'apply', advice });
}
