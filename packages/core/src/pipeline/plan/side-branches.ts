// When a stream starts, the kernel checks every enabled link that touches its pipeline, even one that leads to a node
// that no one uses. So a plan must also set the formats on such *side branches*, or disable their links.
import type { Format } from '@rx-v4l2/ioctl';
import { quirksOf, suitsMultiple } from '../../formats/quirks';
import { canCrop, canScale, isPicture } from '../../formats/physics';
import { Graph, isCapture, linkKey, padKey, showLink, streamKey } from '../../media/graph';
import type { Entity, Link, LinkSetting, PadAddress, StreamAddress } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, pictureOf, sameData, sameSize } from '../../values/agreement';
import { describeFormat } from '../../values/text';
import { reachFrom, type Reach } from '../reach';
import { isCrop, RECTANGLE_PLACES, RECTANGLES, type BlockSetting } from '../survey/abilities';
import { heldBy, offerInput } from '../walk';
import { markAssumed } from './assumed';
import type { Blocks, Passage } from './blocks';
import { recipesFor } from './framing';
import type { Path } from './paths';
import { formatsAlong, type PlanStep } from './plan';

/** A format, and the link that it comes by. */
interface Arrival {
  readonly link: Link;
  readonly format: Format;
}

export function blockSteps(passage: Passage, setting: BlockSetting | undefined, side?: { side: true }): PlanStep[] {
  const format = (end: 'sink' | 'source'): PlanStep[] =>
    setting?.[end] ? [{ type: 'pad-format', ...passage[end], format: setting[end], ...side }] : [];
  const selections = RECTANGLES.flatMap((resizer): PlanStep[] => {
    const [[end, target], rectangle] = [RECTANGLE_PLACES[resizer], setting?.rectangles[resizer]];
    return rectangle ? [{ type: 'selection', ...passage[end], target, rectangle, ...side }] : [];
  });
  const output = format('source').map((step) => (setting?.follows ? { ...step, follows: true as const } : step));
  return markAssumed([...format('sink'), ...selections, ...output], setting?.assumed);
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

/**
 * The setting for a block on a side branch. It keeps the block's present output if it can, since someone may have set
 * that up for another video node.
 */
function* sideSetting(blocks: Blocks, passage: Passage, input: Format): Task<BlockSetting | undefined> {
  const now = yield* blocks.current(passage);
  const { outputs, resizers, rectangles } = yield* blocks.abilities(passage, input.code);
  if (now?.sink && sameData(pictureOf(now.sink), pictureOf(input))) {
    const settable = rectangles.flatMap((resizer) =>
      now.rectangles[resizer] ? [[resizer, now.rectangles[resizer]] as const] : [],
    );
    return { ...now, rectangles: Object.fromEntries(settable) };
  }
  const code = outputs.find((output) => output === now?.source?.code) ?? outputs[0];
  if (!code) return undefined;
  const target = now?.source && isPicture(now.source) ? now.source : input;
  const usable = resizers.filter((resizer) => (isCrop(resizer) ? canCrop : canScale)(input.code, code));
  for (const recipe of recipesFor(usable.map((resizer) => ({ hop: 0, resizer })))) {
    const actions = Object.fromEntries(recipe.map(({ resizer, action }) => [resizer, action]));
    const setting = yield* blocks.set(passage, input, { code, actions, target });
    if (recipe.length === 0 || (setting?.source && sameSize(setting.source, target))) return setting;
  }
  return undefined;
}

/** Walks a pipeline as it will be once its links and routes are set, and gives every entity in it its steps. */
class PipelineWalk {
  readonly steps: PlanStep[] = [];
  private readonly formats = new Map<string, Format>();

  constructor(
    private readonly blocks: Blocks,
    private readonly graph: Graph,
    private readonly reach: Reach,
    private readonly path: Path,
    private readonly own: ReadonlyMap<string, readonly PlanStep[]>,
  ) {}

  /**
   * Fills in `steps`. If a format arrives at a pad or a node that cannot take it, this stops and gives that arrival.
   */
  *run(): Task<Arrival | undefined> {
    const passages = new Map(this.path.passages.map((passage) => [passage.entity.name, passage]));
    for (const entity of inFlowOrder(this.graph, this.reach)) {
      const own = this.own.get(entity.name);
      if (entity.type !== 'subdev' && own) this.steps.push(...own);
      else {
        const refused = yield* entity.type === 'subdev'
          ? this.subdev(entity, passages.get(entity.name))
          : this.node(entity);
        if (refused) return refused;
      }
    }
    return undefined;
  }

  private add(steps: readonly PlanStep[]): void {
    this.steps.push(...steps);
    for (const step of steps) if (step.type === 'pad-format') this.formats.set(streamKey(step), step.format);
  }

  private streamsOf(entity: Entity, direction: 'sink' | 'source', isReached = true): StreamAddress[] {
    return this.graph
      .pads(entity, direction)
      .filter((pad) => this.reach.pads.has(padKey(pad)) === isReached)
      .filter((pad) => this.graph.linksAt(pad).some(({ enabled }) => enabled))
      .flatMap((pad) => this.graph.streams(pad).map((stream) => ({ ...pad, stream })));
  }

  private arrivals(sink: PadAddress, stream?: number): Arrival[] {
    return this.graph.linksInto(sink).flatMap((link) => {
      const format = this.formats.get(
        streamKey({ ...link.source, stream: stream ?? this.graph.streams(link.source)[0] ?? 0 }),
      );
      return link.enabled && format ? [{ link, format }] : [];
    });
  }

  private *node(entity: Entity): Task<Arrival | undefined> {
    const at = { entity: entity.name, pad: 0 };
    const [arrival] = isCapture(entity) && !this.blocks.running.holderOfPad(at) ? this.arrivals(at) : [];
    const node = arrival && isPicture(arrival.format) ? yield* this.blocks.node(entity) : undefined;
    const current = node && (yield* node.currentCode());
    if (!arrival || !node || !current) return undefined;
    const codes = yield* node.pixelFormats(arrival.format.code);
    // With no way to know what suits this node, its own choice stands.
    const keepsOwn = codes.includes(current) || (codes.length === 0 && !node.port.info.mediaCentric);
    const quirks = quirksOf(this.graph.topology.info.driver);
    for (const code of keepsOwn ? [current, ...codes] : codes) {
      if (!suitsMultiple(quirks, { ...arrival.format, code })) continue;
      const format = yield* node.store(arrival.format, code);
      if (!format) continue;
      const step = { type: 'node-format', entity: entity.name, format, side: true } as const;
      this.steps.push(...markAssumed([step], node.isBlind));
      return undefined;
    }
    return arrival;
  }

  private *subdev(entity: Entity, passage: Passage | undefined): Task<Arrival | undefined> {
    const { blocks } = this;
    const own = this.own.get(entity.name) ?? [];
    const isOwn = (at: StreamAddress): boolean =>
      [passage?.sink, passage?.source, this.path.source.pad].some((one) => one && streamKey(one) === streamKey(at));
    const sinks = this.streamsOf(entity, 'sink');
    const sources = this.streamsOf(entity, 'source').filter((at) => !isOwn(at));
    const fed = sinks.filter((sink) => this.arrivals(sink, sink.stream).length > 0);
    const [sink, source] = [fed[0], sources[0]];
    if (own.length === 0 && entity.path && sink && source && fed.length === 1 && sources.length === 1)
      return yield* this.sideBlock({ entity, sink, source });

    // While no input changes, an output can stay as it is.
    let isDisturbed = passage?.routes !== undefined;
    // Where trials show nothing, every output is taken to be like the path's own, or else like the input.
    let guess = passage && blocks.blind.has(entity.name) ? formatsAlong(own).at(-1) : undefined;
    for (const at of fed) {
      const arrivals = this.arrivals(at, at.stream);
      const isNeeded = (!isOwn(at) || sources.length > 0) && !blocks.running.holderOfPad(at);
      const port = isNeeded ? yield* blocks.pads.open(entity, at) : undefined;
      if (!port || !arrivals[0]) continue;
      const { verdict, format } = yield* offerInput(port, arrivals[0].format, 'try');
      if (!format) continue;
      if (verdict === 'uninformative') guess ??= format;
      const refused = isOwn(at) ? undefined : arrivals.find((arrival) => !agree(arrival.format, format));
      if (refused) return refused;
      isDisturbed ||= !sameData(format, yield* ifAccepted(port.getFormat('active')));
      if (!isOwn(at))
        this.add(markAssumed([{ type: 'pad-format', ...at, format, side: true }], verdict === 'uninformative'));
    }
    if (passage?.routes) yield* this.restoreOtherStreams(entity);
    this.add(own);

    for (const at of sources) {
      const port = yield* blocks.pads.open(entity, at);
      const follows = isDisturbed && !blocks.running.holderOfPad(at);
      const held = port && (yield* heldBy(port, follows && !guess ? 'try' : 'active'));
      const format = held && isPicture(held) && follows && guess ? guess : held;
      if (!format || format.width === 0) continue;
      // Data that is no picture is never set at its source, but the kernel compares the ends of its links all the same.
      if (this.graph.mayBeSource(entity) || !isPicture(format)) this.formats.set(streamKey(at), format);
      else this.add(markAssumed([{ type: 'pad-format', ...at, format, side: true }], format === guess));
    }
    return undefined;
  }

  private *sideBlock(passage: Passage): Task<Arrival | undefined> {
    const arrivals = this.arrivals(passage.sink, passage.sink.stream);
    const setting = arrivals[0] && (yield* sideSetting(this.blocks, passage, arrivals[0].format));
    const refused = arrivals.find(({ format }) => !setting || (setting.sink && !agree(format, setting.sink)));
    if (!refused) this.add(blockSteps(passage, setting, { side: true }));
    return refused;
  }

  /** A new routing table resets the formats of the other pipelines that pass the entity too. */
  private *restoreOtherStreams(entity: Entity): Task {
    for (const at of this.streamsOf(entity, 'sink', false)) {
      const format = yield* ifAccepted((yield* this.blocks.pads.nodes.pad(entity, at)).getFormat('active'));
      if (format) this.steps.push({ type: 'pad-format', ...at, format, side: true });
    }
  }
}

/** The graph as it will be. */
function plannedGraph({ topology, wirings }: Graph, path: Path, settings: readonly LinkSetting[]): Graph {
  const states = new Map(settings.map((setting) => [linkKey(setting), setting.enabled]));
  const links = topology.links.map((link) => ({ ...link, enabled: states.get(linkKey(link)) ?? link.enabled }));
  const rerouted = new Map(path.passages.map(({ entity, routes }) => [entity.name, routes]));
  const entities = topology.entities.map((entity) => ({
    ...entity,
    routes: rerouted.get(entity.name) ?? entity.routes,
  }));
  return new Graph({ ...topology, entities, links }, wirings);
}

/**
 * Merges the steps that the side branches need with the path's `own` steps, which are keyed by entity name. If a branch
 * cannot take the format that it is fed, a link to it is disabled and added to `cuts`. If no such link can be disabled,
 * this gives a sentence that says so instead.
 */
export function* withSideBranches(
  blocks: Blocks,
  path: Path,
  own: ReadonlyMap<string, readonly PlanStep[]>,
  end: PadAddress,
): Task<{ steps: PlanStep[]; cuts: LinkSetting[] } | string> {
  const ownLinks = new Set(path.links.map(linkKey));
  for (const cuts: LinkSetting[] = []; ;) {
    const graph = plannedGraph(blocks.graph, path, [...cuts, ...path.settings]);
    const reach = reachFrom(graph, end);
    const walk = new PipelineWalk(blocks, graph, reach, path, own);
    const refused = yield* walk.run();
    if (!refused) return { steps: walk.steps, cuts };
    let cut: Link | undefined = refused.link;
    while (cut && (cut.immutable || ownLinks.has(linkKey(cut)) || blocks.running.holderOfLink(cut)))
      cut = reach.links.get(cut);
    if (!cut)
      return `The side branch ${showLink(refused.link)} cannot take ${describeFormat(refused.format)}, and cannot be cut off.`;
    cuts.push({ source: cut.source, sink: cut.sink, enabled: false });
  }
}
