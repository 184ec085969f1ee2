import { hasPair, linkKey, type Graph } from '../../media/graph';
import type { Entity, Link, LinkSetting, PadAddress, StreamAddress } from '../../media/topology';
import { Heap } from '../../values/heap';
import type { Route } from '../../values/types';
import type { Passage } from './blocks';

const MAX_PATHS = 64;
const MAX_PARTIAL_PATHS = 50_000;

/** A way through the graph from a source of pictures to the requested end. */
export interface Path {
  readonly id: number;
  /** Where pictures begin. */
  readonly source: { readonly entity: Entity; readonly pad: StreamAddress };
  /** The sub-devices after that, in order. */
  readonly passages: readonly Passage[];
  /** Its links, the one into the video node included. */
  readonly links: readonly Link[];
  /** The link settings that it needs: its own links on, and off for the links that compete with them. */
  readonly settings: readonly LinkSetting[];
  /** How many links and routing tables must change before it can be used. */
  readonly changes: number;
}

/** A path that is not finished. The search builds it backwards, from the end towards a source. */
interface PartialPath {
  /** The source pad that still needs feeding, and the stream if it matters. */
  readonly at: PadAddress & { readonly stream?: number };
  readonly passages: readonly Passage[];
  readonly links: readonly Link[];
  readonly changes: number;
}

/**
 * The links that must be off while this one is on. A sink pad takes one link at a time, and so does a whole
 * multiplexer.
 */
function rivalsOf(graph: Graph, link: Link): Link[] {
  const entity = graph.entity(link.sink.entity);
  const pads = graph.isSwitch(entity) ? graph.pads(entity, 'sink') : [link.sink];
  return pads.flatMap((pad) => graph.linksInto(pad)).filter((other) => other !== link);
}

/** How many links must be switched to use this one, or `undefined` if one of those is immutable. */
function costOf(graph: Graph, link: Link): number | undefined {
  if (link.immutable) return link.enabled ? 0 : undefined;
  const enabled = rivalsOf(graph, link).filter((other) => other.enabled);
  return enabled.some(({ immutable }) => immutable) ? undefined : enabled.length + Number(!link.enabled);
}

/** A way across one entity, from a sink pad to a given source pad. `routes` is the new table that it needs, if any. */
interface Crossing {
  readonly sinkPad: number;
  readonly sinkStream: number;
  readonly sourceStream: number;
  readonly routes?: readonly Route[];
}

/** The ways through an entity to one of its source pads: the active routes, then those that could be made. */
function crossingsTo(graph: Graph, entity: Entity, at: PartialPath['at']): Crossing[] {
  const sinks = graph.pads(entity, 'sink');
  const { routes } = entity;
  if (!routes) {
    const feeds = graph.wirings.get(entity.name)?.feeds;
    const feeding = at.stream ? [] : sinks.filter(({ pad }) => !feeds || hasPair(feeds, pad, at.pad));
    return feeding.map(({ pad }) => ({ sinkPad: pad, sinkStream: 0, sourceStream: 0 }));
  }
  const leadsHere = (route: Route): boolean =>
    route.sourcePad === at.pad && route.sourceStream === (at.stream ?? route.sourceStream);
  const active = routes.filter((route) => route.active && leadsHere(route));
  const unrouted = sinks.filter(({ pad }) => !routes.some((route) => route.sinkPad === pad && leadsHere(route)));
  const possible = [
    ...routes.filter((route) => !route.active && leadsHere(route)),
    ...unrouted.map(({ pad }) => ({ sinkPad: pad, sinkStream: 0, sourcePad: at.pad, sourceStream: at.stream ?? 0 })),
  ];
  return [
    ...active,
    ...possible.map((route) => {
      const shares = (other: Route): boolean =>
        (other.sinkPad === route.sinkPad && other.sinkStream === route.sinkStream) ||
        (other.sourcePad === route.sourcePad && other.sourceStream === route.sourceStream);
      return { ...route, routes: [...routes.filter((other) => !shares(other)), { ...route, active: true }] };
    }),
  ];
}

function settingsFor(graph: Graph, links: readonly Link[]): LinkSetting[] {
  const setting = ({ source, sink }: Link, enabled: boolean): [string, LinkSetting] => [
    linkKey({ source, sink }),
    { source, sink, enabled },
  ];
  const mutable = links.filter(({ immutable }) => !immutable);
  const off = mutable.flatMap((link) => rivalsOf(graph, link)).filter(({ immutable }) => !immutable);
  const settings = new Map([...off.map((link) => setting(link, false)), ...mutable.map((link) => setting(link, true))]);
  return [...settings.values()];
}

/** Every entity that `name` could ever feed or be fed by, itself included. */
export function relatives(graph: Graph, name: string, direction: 'upstream' | 'downstream'): Set<string> {
  const found = new Set([name]);
  for (const current of found) {
    for (const pad of graph.pads(graph.entity(current), direction === 'upstream' ? 'sink' : 'source')) {
      for (const { source, sink } of graph.linksAt(pad)) found.add((direction === 'upstream' ? source : sink).entity);
    }
  }
  return found;
}

/** Walks upstream from a capture node or a source pad, fewest changes first. No path visits an entity twice. */
export function findPaths(graph: Graph, to: Entity | PartialPath['at'], from: string | undefined): Path[] {
  const heap = new Heap<PartialPath>();
  const paths: Path[] = [];
  const belowFrom = from === undefined ? undefined : relatives(graph, from, 'downstream');
  const passesFrom = (passages: readonly Passage[]): boolean =>
    from === undefined || passages.some(({ entity }) => entity.name === from);

  function follow(link: Link, stream: number | undefined, rest: Omit<PartialPath, 'at'>): void {
    const cost = costOf(graph, link);
    const upstream = graph.entity(link.source.entity);
    if (cost === undefined || upstream.type !== 'subdev' || rest.passages.some(({ entity }) => entity === upstream))
      return;
    if (!passesFrom(rest.passages) && !belowFrom?.has(upstream.name)) return;
    const changes = rest.changes + cost;
    heap.push([changes, -rest.passages.length], {
      at: { ...link.source, stream },
      passages: rest.passages,
      links: [link, ...rest.links],
      changes,
    });
  }

  const start = { passages: [], links: [], changes: 0 };
  if ('pad' in to) heap.push([], { ...start, at: to });
  else for (const link of graph.linksInto({ entity: to.name, pad: 0 })) follow(link, undefined, start);

  for (
    let partial, count = 0;
    paths.length < MAX_PATHS && count < MAX_PARTIAL_PATHS && (partial = heap.pop());
    count++
  ) {
    const { at, passages, links, changes } = partial;
    const entity = graph.entity(at.entity);
    const isUnfed = graph.pads(entity, 'sink').every((pad) => graph.linksInto(pad).length === 0);
    if (graph.mayBeSource(entity) || (entity.name === from && isUnfed)) {
      const stream = at.stream ?? graph.streams(at)[0] ?? 0;
      const source = { entity, pad: { entity: at.entity, pad: at.pad, stream } };
      if ((entity.name === from || passesFrom(passages)) && (stream === 0 || graph.streams(at).includes(stream)))
        paths.push({ id: paths.length, source, passages, links, changes, settings: settingsFor(graph, links) });
      continue;
    }
    for (const { sinkPad, sinkStream, sourceStream, routes } of crossingsTo(graph, entity, at)) {
      const sink = { entity: entity.name, pad: sinkPad, stream: sinkStream };
      const source = { entity: at.entity, pad: at.pad, stream: sourceStream };
      for (const link of graph.linksInto(sink)) {
        const longer = [{ entity, sink, source, routes }, ...passages];
        follow(link, sinkStream, { passages: longer, links, changes: changes + Number(routes !== undefined) });
      }
    }
  }
  // Some entities only might be sources of pictures. A path from one is kept if the caller named it, if its links are
  // already enabled, or if there is no path from a certain source.
  const isSure = ({ source }: Path): boolean => graph.isSource(source.entity) || source.entity.name === from;
  return paths.some(isSure) ? paths.filter((path) => isSure(path) || path.changes === 0) : paths;
}
