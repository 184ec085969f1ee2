import type { Observable } from 'rxjs';
import { checkFamily } from '../../device/port';
import { isCapture, showPad, type Graph } from '../../media/graph';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import { OpenNodes } from '../../media/open-nodes';
import type { Entity } from '../../media/topology';
import { codesOf, readConstraints } from '../../negotiation/constraints';
import type { Pull, Task } from '../../runtime/task';
import { record, wholeNumber } from '../../values/arguments';
import { quote, showList } from '../../values/text';
import { findPlans } from './find-plans';
import { loneNodePlans } from './lone-node';
import { relatives } from './paths';
import type { PipelineRequest, Plan } from './plan';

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

/**
 * Whether any of some entities is for a plan to set up. A driver that sets its sub-devices up from the video node gives
 * them no nodes, or read-only ones. One whose node is missing from /dev counts, so that opening it says what is wrong.
 */
export function* hasSettableSubdev(nodes: OpenNodes, entities: readonly Entity[]): Task<boolean> {
  const subdevs = entities.filter(({ type }) => type === 'subdev');
  if (subdevs.some(({ missingNode }) => missingNode)) return true;
  for (const entity of subdevs) if (entity.path && !(yield* nodes.subdev(entity)).info.readOnly) return true;
  return false;
}

function* plansFor(device: MediaDevice, nodes: OpenNodes, request: PipelineRequest): Task<Pull<Plan>> {
  const { constraints, input } = record('request', request, ['from', 'to', 'constraints', 'input']);
  const wishes = readConstraints(constraints);
  const bare = device.graph;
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
  if (node && upstream.has(from ?? last.name) && !(yield* hasSettableSubdev(nodes, before)))
    return yield* loneNodePlans(mediaPath, last.name, node, wishes, input);
  if (input !== undefined)
    throw new RangeError(
      `${quote(last.name)} is fed by sub-devices, so it has no inputs to choose from. Name one with from`,
    );
  return yield* findPlans(device, nodes, { from, ends: [to], wishes });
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
      for (let plan = yield* next(); plan; plan = yield* next()) emit(plan);
    } finally {
      yield* nodes.close();
    }
  });
}
