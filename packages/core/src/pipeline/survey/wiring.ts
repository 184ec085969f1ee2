// Finds out which inputs of an entity feed which outputs. Most kernels are built with the streams API switched off. An
// entity's routes then still apply, but cannot be read. So this tries a format on each sink pad, and watches which
// source pads follow it.
import type { Format } from '@rx-v4l2/ioctl';
import type { Port } from '../../device/port';
import { isPicture } from '../../formats/physics';
import { familyOf } from '../../formats/traits';
import { Graph, hasPair, type PadPair, type Wiring } from '../../media/graph';
import type { OpenNodes } from '../../media/open-nodes';
import type { Entity } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, sameSize } from '../../values/agreement';
import { heldBy } from '../walk';
import { tryFormat } from './trial';

interface PadState {
  readonly pad: number;
  readonly port: Port;
  readonly format: Format | undefined;
}

const pairsOf = (sinks: readonly PadState[], sources: readonly PadState[]): PadPair[] =>
  sinks.flatMap((sink) => sources.map((source): PadPair => [sink.pad, source.pad]));

/** For each source, the sinks that it may follow. Each sink is given a size of its own, to tell them apart. */
function* followedSinks(sinks: readonly PadState[], sources: readonly PadState[]): Task<PadState[][]> {
  const marked = new Map<PadState, Format>();
  for (const [index, sink] of sinks.entries()) {
    const format =
      sink.format && (yield* tryFormat(sink.port, { ...sink.format, width: 704 + 64 * index, height: 448 }));
    if (format) marked.set(sink, format);
  }
  const followed: PadState[][] = [];
  for (const { port } of sources) {
    const now = yield* heldBy(port, 'try');
    let found = [...marked].flatMap(([sink, format]) => (now && sameSize(format, now) ? sink : []));
    // A dump cannot be changed, so there the sizes may be equal and only the codes differ.
    const agreeing = [...marked].flatMap(([sink, format]) => (now && agree(format, now) ? sink : []));
    if (agreeing.length > 0) found = agreeing;
    // Some drivers carry a format over only when the source pad is set.
    for (const [sink, format] of found.length === 0 ? marked : []) {
      const answer = yield* tryFormat(port, format);
      if (answer && sameSize(answer, format)) found.push(sink);
    }
    followed.push(found.length > 0 ? found : [...sinks]);
  }
  return followed;
}

/**
 * Adds the sink pads that a sensor feeds beside one that is joined, as for its embedded data. Drivers that have routes
 * take all of a sensor's streams on one pad, so a second link shows that there are none to keep the two apart.
 */
function withSecondLinks(graph: Graph, entity: Entity, joins: readonly PadPair[]): PadPair[] {
  const sensorAt = (pad: number): string | undefined =>
    graph
      .linksInto({ entity: entity.name, pad })
      .find(({ enabled, source }) => enabled && graph.isSource(graph.entity(source.entity)))?.source.entity;
  return joins.flatMap(([sink, source]) =>
    graph
      .pads(entity, 'sink')
      .filter(({ pad }) => pad === sink || (sensorAt(pad) !== undefined && sensorAt(pad) === sensorAt(sink)))
      .map(({ pad }): PadPair => [pad, source]),
  );
}

function* findWiring(nodes: OpenNodes, graph: Graph, entity: Entity): Task<Wiring> {
  const [sinks, sources]: [PadState[], PadState[]] = [[], []];
  for (const { index, direction } of entity.pads) {
    const port = yield* nodes.pad(entity, { pad: index, stream: 0 });
    const format = yield* ifAccepted(port.getFormat('active'));
    (direction === 'sink' ? sinks : sources).push({ pad: index, port, format });
  }
  const all = pairsOf(sinks, sources);
  const takesPictures = ({ pad, format }: PadState): boolean => {
    const links = graph.linksAt({ entity: entity.name, pad });
    // A dump does not name the code of a pad for parameters, but shows that only a video node feeds it.
    const isFedFromMemory =
      links.length > 0 && links.every(({ source }) => graph.entity(source.entity).type === 'video');
    if (!format) return false;
    return format.width === 0 ? familyOf(format.code) !== 'metadata' && !isFedFromMemory : isPicture(format);
  };
  const [inputs, outputs] = [sinks.filter(takesPictures), sources.filter(takesPictures)];
  if (inputs.length === 0 || outputs.length === 0) return { feeds: all, joins: all, mayJoin: [] };

  const followed = inputs.length > 1 ? yield* followedSinks(inputs, outputs) : outputs.map(() => inputs);
  const feeds = outputs.flatMap((output, index) => pairsOf(followed[index] ?? [], [output]));
  const certain = outputs.flatMap((output, index) =>
    followed[index]?.length === 1 ? pairsOf(followed[index], [output]) : [],
  );
  // With a routing table, the kernel counts two pads as part of one pipeline only if a route joins them. Without one it
  // joins them all, even where each output follows an input of its own. A table shows in a pad that no route reaches,
  // which has no format.
  const [knownSinks, knownSources] = [sinks.filter(({ format }) => format), sources.filter(({ format }) => format)];
  const isParted = new Set(certain.map(([sink]) => sink)).size > 1 && certain.length === feeds.length;
  if (isParted && knownSinks.length + knownSources.length < entity.pads.length)
    return { feeds, joins: feeds, mayJoin: [] };
  // If there are several inputs and several outputs, any pad may belong to another route, so only the pairs that the
  // trials proved count as joined.
  const isCrossbar = inputs.length > 1 && outputs.length > 1;
  const joins = isCrossbar ? withSecondLinks(graph, entity, certain) : pairsOf(knownSinks, knownSources);
  return { feeds, joins, mayJoin: all.filter((pair) => !hasPair(joins, ...pair)) };
}

/** Adds the wiring of those entities that have more than one way through and no routing table. It makes trials. */
export function* withWirings(nodes: OpenNodes, graph: Graph, entities: Iterable<Entity>): Task<Graph> {
  const wirings = new Map(graph.wirings);
  for (const entity of entities) {
    const ways = graph.pads(entity, 'sink').length * graph.pads(entity, 'source').length;
    const isPlain = ways < 2 || entity.routes !== undefined || graph.isSwitch(entity) || graph.isSource(entity);
    if (entity.type === 'subdev' && entity.path && !isPlain)
      wirings.set(entity.name, yield* findWiring(nodes, graph, entity));
  }
  return new Graph(graph.topology, wirings);
}
