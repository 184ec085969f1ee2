import type { Observable } from 'rxjs';
import { checkFamily } from '../../device/port';
import { OverconstrainedError } from '../../errors/overconstrained-error';
import { isCapture, showPad, type Graph } from '../../media/graph';
import { mapEntities, withRoutes } from '../../media/inspect';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import { OpenNodes } from '../../media/open-nodes';
import type { Entity } from '../../media/topology';
import { codesOf, readConstraints, type Wishes } from '../../negotiation/constraints';
import { Misses } from '../../negotiation/misses';
import { searchModes } from '../../negotiation/search';
import { trials } from '../../negotiation/trials';
import { ready, type Pull, type Task } from '../../runtime/task';
import { record, wholeNumber } from '../../values/arguments';
import { quote, showList } from '../../values/text';
import { Bench } from './bench';
import { pictureOf } from './passes';
import { findPaths, relatives } from './paths';
import type { PipelineRequest, Plan } from './plan';
import { Planner } from './planner';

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

/** A node with nothing before it to set up, such as a webcam's, is negotiated by itself. */
function* loneNodePlans(device: string, entity: Entity, nodes: OpenNodes, wishes: Wishes): Task<Pull<Plan>> {
  const node = yield* nodes.videoNode(entity);
  const next = trials(node, searchModes(node, wishes));
  return function* () {
    const candidate = yield* next();
    if (!candidate) return undefined;
    const { interval, distance, planes } = candidate;
    const format = { ...pictureOf(candidate), planes };
    const rate = interval && { interval };
    const steps: Plan['steps'] = [
      { type: 'node-format', entity: entity.name, format },
      { type: 'rate', entity: entity.name, pad: 0, stream: 0, via: 'node', ...rate },
    ];
    return {
      device,
      path: [entity.name],
      result: { ...format, ...rate },
      distance,
      linkChanges: 0,
      constraints: wishes,
      steps,
    };
  };
}

function* search(device: MediaDevice, nodes: OpenNodes, request: PipelineRequest): Task<Pull<Plan>> {
  const { from, to, constraints } = record('request', request, ['from', 'to', 'constraints']);
  const wishes = readConstraints(constraints);
  const bare = yield* device.read();
  const last = checkEnd(bare, to);
  if (from !== undefined) bare.entity(from);
  checkFamily(last.type === 'video' ? 'node' : 'pad', codesOf(wishes));

  const upstream = relatives(bare, last.name, 'upstream');
  const isSettable = (entity: Entity): boolean => entity.type === 'subdev' && entity.path !== undefined;
  if (
    last.type === 'video' &&
    upstream.has(from ?? last.name) &&
    ![...upstream].some((name) => isSettable(bare.entity(name)))
  ) {
    return yield* loneNodePlans(device.handle.path, last, nodes, wishes);
  }

  const graph = yield* mapEntities(bare, (entity) =>
    upstream.has(entity.name) ? withRoutes(nodes, entity) : ready(entity),
  );
  // This throws for a stream that the kernel cannot address.
  if (typeof to !== 'string' && last.path) yield* nodes.pad(last, { pad: to.pad, stream: to.stream ?? 0 });
  const paths = findPaths(graph, typeof to === 'string' ? last : to, from);
  const where = typeof to === 'string' ? quote(to) : showPad(to);
  if (paths.length === 0) {
    const sources = showList(
      [...upstream].filter((name) => name !== last.name && graph.isOrigin(graph.entity(name))).map(quote),
    );
    const message = `No path leads from ${from === undefined ? 'a sensor' : quote(from)} to ${where}. Its sources are: ${sources}.`;
    throw new OverconstrainedError(message, '');
  }

  const end = last.type === 'video' ? { entity: last, node: yield* nodes.videoNode(last) } : undefined;
  const misses = new Misses();
  const planner = new Planner(new Bench(graph, nodes), { device: device.handle.path, wishes, end }, paths, misses);
  let found = false;
  return function* () {
    const plan = yield* device.handle.scope.turns.take(device.claim, planner.next());
    if (!plan && !found) throw misses.error(where);
    found = true;
    return plan;
  };
}

/**
 * Finds the ways to get a format to a capture node or a source pad, and emits them as plans, best first. It searches
 * through disabled links, routes, converters and scalers, and includes the side branches that the kernel validates. It
 * makes trials only, so it changes nothing, and it works only as far as the next plan that is wanted.
 *
 * Plans are ranked by fitness distance and the order of codes; then by fewer link changes, no upscaling, and keeping
 * the sensor's aspect ratio. If there is none, the result is an `OverconstrainedError`.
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
      const next = yield* scope.turns.take(device.claim, search(device, nodes, request));
      for (let plan; (plan = yield* next());) emit(plan);
    } finally {
      yield* nodes.close();
    }
  });
}
