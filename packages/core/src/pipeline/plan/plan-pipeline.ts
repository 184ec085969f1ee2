import type { Observable } from 'rxjs';
import { checkFamily, type Port } from '../../device/port';
import { quirksOf } from '../../formats/quirks';
import { isCapture, showPad, type Graph } from '../../media/graph';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import { OpenNodes } from '../../media/open-nodes';
import type { Entity } from '../../media/topology';
import { codesOf, readConstraints } from '../../negotiation/constraints';
import { Rejections } from '../../negotiation/rejections';
import type { Pull, Task } from '../../runtime/task';
import { guardingTrials } from '../../transaction/guard-trials';
import { record, wholeNumber } from '../../values/arguments';
import { quote, showList } from '../../values/text';
import { connectedTo, nodesInUse, RunningPart, withInsides } from '../running';
import { NodeSurvey } from '../survey/node-survey';
import { TrialPads } from '../survey/trial-pads';
import { Blocks } from './blocks';
import type { PictureRules } from './chains';
import { blockNeedingParameters, withOtherLinksOff } from './driver-rules';
import { loneNodePlans } from './lone-node';
import { noPathError } from './no-path';
import { findPaths, relatives, type Path } from './paths';
import type { PipelineRequest, Plan } from './plan';
import { Search } from './search';

function checkEnd(graph: Graph, to: PipelineRequest['to']): Entity {
  if (typeof to === 'string') {
    if (isCapture(graph.entity(to))) return graph.entity(to);
    const nodes = showList(graph.topology.entities.filter(isCapture).map(({ name }) => quote(name)));
    throw new RangeError(
      `${quote(to)} is no capture node. Give one of its source pads as { entity, pad }, or one of: ${nodes}`,
    );
  }
  const { stream = 0 } = record('to', to, ['entity', 'pad', 'stream']);
  wholeNumber('to.stream', stream, 0, 63);
  if (graph.pad(to).direction === 'source' && graph.entity(to.entity).type === 'subdev') return graph.entity(to.entity);
  throw new RangeError(`${showPad(to)} is no sub-device's source pad. For a capture node, give its name alone`);
}

/** A driver that sets its sub-devices up from the video node gives them no nodes, or read-only ones. */
export function* hasSettableSubdev(nodes: OpenNodes, entities: readonly Entity[]): Task<boolean> {
  for (const entity of entities)
    if (entity.type === 'subdev' && entity.path && !(yield* nodes.subdev(entity)).info.readOnly) return true;
  return false;
}

function leavesAlone(graph: Graph, running: RunningPart, { settings, passages }: Path): boolean {
  const switched = settings.flatMap((setting) =>
    graph.link(setting).enabled === setting.enabled ? [] : graph.link(setting),
  );
  const rerouted = passages.filter(({ routes }) => routes);
  return (
    !switched.some((link) => running.holderOfLink(link)) &&
    !rerouted.some(({ entity }) => running.holderOfEntity(entity.name))
  );
}

export function* plansFor(
  device: MediaDevice,
  nodes: OpenNodes,
  request: PipelineRequest,
  rules?: PictureRules,
): Task<Pull<Plan>> {
  const { constraints, input } = record('request', request, ['from', 'to', 'constraints', 'input']);
  const wishes = readConstraints(constraints);
  const bare = yield* device.read();
  const { path: mediaPath } = device.handle;
  const from = request.from === undefined ? undefined : bare.entity(device.nameOf(request.from)).name;
  const to =
    typeof request.to === 'string'
      ? device.nameOf(request.to)
      : { ...record('to', request.to), entity: device.nameOf(request.to.entity) };
  const last = checkEnd(bare, to);
  checkFamily(last.type === 'video' ? 'node' : 'pad', codesOf(wishes));

  const upstream = relatives(bare, last.name, 'upstream');
  const node = last.type === 'video' ? yield* nodes.videoNode(last) : undefined;
  const before = [...upstream].map((name) => bare.entity(name));
  // An entity whose node cannot be reached would pass for one that needs no setting up. Opening it says why not.
  for (const entity of before) if (entity.type === 'subdev' && entity.missingNode) yield* nodes.subdev(entity);
  if (node && upstream.has(from ?? last.name) && !(yield* hasSettableSubdev(nodes, before)))
    return yield* loneNodePlans(mediaPath, last.name, node, wishes, input);
  if (input !== undefined)
    throw new RangeError(
      `${quote(last.name)} is fed by sub-devices, so it has no inputs to choose from. Name one with from`,
    );

  const involved = connectedTo(bare, upstream);
  const graph = yield* withInsides(nodes, bare, involved);
  // This throws for a stream that the kernel cannot address.
  if (typeof to !== 'string' && last.path) yield* nodes.pad(last, { pad: to.pad, stream: to.stream ?? 0 });
  const paths = findPaths(graph, typeof to === 'string' ? last : to, from);
  if (paths.length === 0) throw noPathError(graph, to, from);
  const quirks = quirksOf(device.info.driver);

  const pads = new TrialPads(nodes);
  const end = node && { entity: last, node: new NodeSurvey(node), quirks };
  const searchAround = (running: RunningPart): { search: Search; rejections: Rejections } => {
    const context = { blocks: new Blocks(graph, pads, running), wishes, ...rules, end, rejections: new Rejections() };
    if (rules?.neverEnlarge) context.rejections.note("With 'max', no picture is enlarged from a smaller one.");
    for (const { name } of running.nodes)
      context.rejections.note(`${quote(name)} is streaming, so this is only what can be had beside it.`);
    const usable: Path[] = [];
    for (const path of paths) {
      const stalled = end && blockNeedingParameters(graph, quirks, path);
      if (stalled)
        context.rejections.note(
          `${quote(stalled.name)} gives no picture unless a program sends it settings for each frame.`,
        );
      else if (leavesAlone(graph, running, path))
        usable.push(end && quirks.waitsForLinkedNodes ? withOtherLinksOff(graph, running, path) : path);
    }
    return { search: new Search(context, mediaPath, usable), rejections: context.rejections };
  };
  // A plan that joins what is streaming is looked for first. Failing that, the plans are for when it has stopped.
  const others = involved.filter((entity) => entity !== last);
  const streaming = yield* nodesInUse(nodes, others);
  const attempts = [...(streaming.length > 0 ? [streaming] : []), []].map((held) =>
    searchAround(new RunningPart(graph, held)),
  );
  let fruitful: Search | undefined;
  function* next(): Task<Plan | undefined> {
    if (fruitful) return yield* fruitful.next();
    for (const { search } of attempts) {
      const plan = yield* search.next();
      fruitful = search;
      if (plan) return plan;
    }
    const explained = attempts.find(({ rejections }) => rejections.blamesConstraint);
    const where = typeof to === 'string' ? quote(to) : showPad(to);
    const unexplained = attempts.at(-1)?.rejections ?? new Rejections();
    throw explained?.rejections.error(where) ?? fruitful?.noSignal ?? unexplained.error(where);
  }
  const sources: Port[] = [];
  for (const { entity, pad } of new Map(paths.map(({ source }) => [source.entity.name, source])).values())
    if (entity.path) sources.push(yield* nodes.pad(entity, pad));
  return () => device.handle.scope.turns.take(device.claim, guardingTrials(sources, next()));
}

/**
 * Finds the ways to get a format to a capture node or a source pad, and emits them as plans, best first. It searches
 * through disabled links, routes, converters, crops and scalers, and includes the side branches that the kernel
 * validates. It leaves the devices as they are, and works only as far as the next plan that is wanted.
 *
 * Plans are ranked by fitness distance and the order of codes; then by fewer link changes, no upscaling, no stretching,
 * a mode that reaches 30 frames a second, and the widest field of view. If there is none, the result is an
 * `OverconstrainedError`.
 *
 * @example
 * ```ts
 * import { applyPlan, planPipeline, withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) =>
 *   planPipeline(media, { to: 'RGB/YUV Capture', constraints: { code: 'RGB3', width: 640, height: 360 } }).pipe(
 *     applyPlan(media),
 *   ),
 * ).subscribe(({ path, result }) => console.log(path.join(' -> '), result));
 * ```
 */
export function planPipeline(media: MediaGraph, request: PipelineRequest): Observable<Plan> {
  const { scope, open } = deviceOf(media);
  return scope.observe(function* (emit) {
    const device = yield* open();
    const nodes = new OpenNodes(scope, device.handle.path);
    try {
      // An earlier apply may still be putting links back.
      const next = yield* scope.turns.take(device.claim, plansFor(device, nodes, request));
      for (let plan; (plan = yield* next());) emit(plan);
    } finally {
      yield* nodes.close();
    }
  });
}
