// Turns a path into steps, with all the side branches that the kernel will validate along with it.
import type { Format } from '@rx-v4l2/ioctl';
import { Graph, isCapture, linkKey, padKey, showLink, streamKey } from '../../media/graph';
import { withRoutes } from '../../media/inspect';
import type { Entity, Link, LinkSetting, PadAddress, StreamAddress } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, sameData } from '../../values/agreement';
import { describeFormat } from '../../values/text';
import { reachFrom, type Reach } from '../reach';
import type { Bench } from './bench';
import { currentTrial, tryOnPad, type Pass } from './passes';
import type { Hop, Path } from './paths';
import type { PlanStep } from './plan';

/** A path with a setting for each hop. */
export interface Choice {
  readonly path: Path;
  readonly passes: readonly Pass[];
  readonly rate?: PlanStep;
  readonly end?: { readonly entity: Entity; readonly format: Format };
}

interface Refusal {
  readonly link: Link;
  readonly format: Format;
}

function mainSteps({ entry, source, entity }: Hop, pass: Pass): PlanStep[] {
  if (!entity.path) return [];
  const steps: PlanStep[] = [];
  if (entry && pass.sink) steps.push({ type: 'pad-format', ...entry.sink, format: pass.sink });
  for (const target of ['crop', 'compose'] as const) {
    const rectangle = pass[target];
    if (entry && rectangle) steps.push({ type: 'selection', ...entry.sink, target, rectangle });
  }
  return [...steps, { type: 'pad-format', ...source, format: pass.source }];
}

/** Upstream first. In a cycle, the order is the one in which the walk came upon them. */
function inFlowOrder(graph: Graph, reach: Reach): Entity[] {
  const order: Entity[] = [];
  const seen = new Set<string>();
  const visit = (name: string): void => {
    if (seen.has(name)) return;
    seen.add(name);
    const entity = graph.entity(name);
    for (const pad of graph.pads(entity, 'sink')) {
      for (const link of graph.linksInto(pad)) if (reach.links.has(link)) visit(link.source.entity);
    }
    order.push(entity);
  };
  for (const { entity } of reach.pads.values()) visit(entity);
  return order;
}

/** One pass over a pipeline as it will be once its links and routes are set. */
class Sweep {
  readonly steps: PlanStep[] = [];
  private readonly formats = new Map<string, Format>();
  private readonly onPath: Set<string>;

  constructor(
    private readonly bench: Bench,
    private readonly graph: Graph,
    private readonly reach: Reach,
    private readonly choice: Choice,
  ) {
    this.onPath = new Set(choice.path.hops.flatMap(({ entry }) => (entry ? streamKey(entry.sink) : [])));
  }

  *run(): Task<Refusal | undefined> {
    const { path, end } = this.choice;
    const hops = new Map(path.hops.map((hop, index) => [hop.entity.name, index]));
    for (const entity of inFlowOrder(this.graph, this.reach)) {
      if (entity.name === end?.entity.name) {
        this.steps.push({ type: 'node-format', entity: entity.name, format: end.format });
        continue;
      }
      const refusal = yield* entity.type === 'subdev' ? this.subdev(entity, hops.get(entity.name)) : this.node(entity);
      if (refusal) return refusal;
    }
    return undefined;
  }

  private streamsOf(entity: Entity, direction: 'sink' | 'source'): StreamAddress[] {
    return this.graph
      .pads(entity, direction)
      .filter((pad) => this.reach.pads.has(padKey(pad)))
      .flatMap((pad) => this.graph.streams(pad).map((stream) => ({ ...pad, stream })));
  }

  private arrivals(sink: PadAddress, stream?: number): Refusal[] {
    return this.graph.linksInto(sink).flatMap((link) => {
      const format = this.formats.get(
        streamKey({ ...link.source, stream: stream ?? this.graph.streams(link.source)[0] ?? 0 }),
      );
      return link.enabled && format ? [{ link, format }] : [];
    });
  }

  private *node(entity: Entity): Task<Refusal | undefined> {
    const [arrival] = isCapture(entity) ? this.arrivals({ entity: entity.name, pad: 0 }) : [];
    const node = arrival && (yield* this.bench.nodes.pictureNode(entity));
    const current = node && (yield* ifAccepted(node.getFormat()));
    if (!arrival || !node || !current) return undefined;
    const codes = yield* this.bench.pixelFormats(node, arrival.format.code);
    // With no way to know what suits this node, its own choice stands.
    const keepsOwn = codes.includes(current.code) || (codes.length === 0 && !node.info.mediaCentric);
    for (const code of keepsOwn ? [current.code, ...codes] : codes) {
      const format = yield* this.bench.store(node, arrival.format, code);
      if (!format) continue;
      this.steps.push({ type: 'node-format', entity: entity.name, format, side: true });
      return undefined;
    }
    return arrival;
  }

  private *subdev(entity: Entity, index: number | undefined): Task<Refusal | undefined> {
    const [hop, pass] = index === undefined ? [] : [this.choice.path.hops[index], this.choice.passes[index]];
    const sources = this.streamsOf(entity, 'source').filter((at) => !hop || streamKey(at) !== streamKey(hop.source));
    // While no input changes, an output can stay as it is.
    let isDisturbed = hop?.routes !== undefined;

    for (const sink of this.streamsOf(entity, 'sink')) {
      const [first, ...others] = this.arrivals(sink, sink.stream);
      const isOnPath = this.onPath.has(streamKey(sink));
      const port = first && (!isOnPath || sources.length > 0) ? yield* this.bench.pad(entity, sink) : undefined;
      if (!first || !port) continue;
      const format = yield* tryOnPad(port, (isOnPath && pass?.sink) || first.format);
      if (!format) continue;
      const refusal = isOnPath ? undefined : [first, ...others].find((arrival) => !agree(arrival.format, format));
      if (refusal) return refusal;
      isDisturbed ||= !sameData(format, yield* ifAccepted(port.getFormat('active')));
      if (!isOnPath) this.steps.push({ type: 'pad-format', ...sink, format, side: true });
    }

    if (hop && pass) {
      this.steps.push(...mainSteps(hop, pass), ...(index === 0 && this.choice.rate ? [this.choice.rate] : []));
      this.formats.set(streamKey(hop.source), pass.source);
    }

    for (const source of sources) {
      const port = yield* this.bench.pad(entity, source);
      const format = port && (yield* isDisturbed ? currentTrial(port) : ifAccepted(port.getFormat('active')));
      if (!format) continue;
      this.formats.set(streamKey(source), format);
      if (!this.graph.isOrigin(entity)) this.steps.push({ type: 'pad-format', ...source, format, side: true });
    }
    return undefined;
  }
}

/** The graph as it will be, with the routes of every entity that the pipeline may reach. */
function* plannedGraph(bench: Bench, path: Path, settings: readonly LinkSetting[], start: PadAddress): Task<Graph> {
  const { topology } = bench.graph;
  const states = new Map(settings.map((setting) => [linkKey(setting), setting.enabled]));
  const links = topology.links.map((link) => ({ ...link, enabled: states.get(linkKey(link)) ?? link.enabled }));
  const rerouted = new Map(path.hops.map(({ entity, routes }) => [entity.name, routes]));
  const reached = new Set(
    [...reachFrom(new Graph({ ...topology, links }), start).pads.values()].map(({ entity }) => entity),
  );
  const entities: Entity[] = [];
  for (const entity of topology.entities) {
    const routes = rerouted.get(entity.name);
    if (routes) entities.push({ ...entity, routes });
    else entities.push(!entity.routes && reached.has(entity.name) ? yield* withRoutes(bench.nodes, entity) : entity);
  }
  return new Graph({ ...topology, entities, links });
}

/** A side branch that cannot take what it is fed is cut off. If it cannot be, this gives the reason instead. */
export function* stepsFor(bench: Bench, choice: Choice): Task<{ steps: PlanStep[]; cuts: number } | string> {
  const { path, end } = choice;
  const start = end ? { entity: end.entity.name, pad: 0 } : path.hops.at(-1)?.source;
  if (!start) return { steps: [], cuts: 0 };
  const ownLinks = new Set(path.links.map(linkKey));
  for (const cuts: LinkSetting[] = []; ;) {
    const settings = [...cuts, ...path.settings];
    const graph = yield* plannedGraph(bench, path, settings, start);
    const reach = reachFrom(graph, start);
    const sweep = new Sweep(bench, graph, reach, choice);
    const refusal = yield* sweep.run();
    if (!refusal) {
      const links = settings.map((setting): PlanStep => ({ type: 'link', ...setting }));
      const tables = path.hops.flatMap(({ entity, routes }): PlanStep[] =>
        routes ? [{ type: 'routes', entity: entity.name, routes }] : [],
      );
      return { steps: [...links, ...tables, ...sweep.steps], cuts: cuts.length };
    }
    let cut: Link | undefined = refusal.link;
    while (cut && (cut.immutable || ownLinks.has(linkKey(cut)))) cut = reach.links.get(cut);
    if (!cut)
      return `The side branch ${showLink(refusal.link)} cannot take ${describeFormat(refusal.format)}, and cannot be cut off.`;
    cuts.push({ source: cut.source, sink: cut.sink, enabled: false });
  }
}
