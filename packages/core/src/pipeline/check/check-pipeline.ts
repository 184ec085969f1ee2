import type { Code } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { collect } from '../../device/list';
import { pixelFormatsFor } from '../../formats/bus-to-pixel';
import { differsInOrderAlone } from '../../formats/physics';
import { familyOf } from '../../formats/traits';
import { Graph, isCapture, padKey } from '../../media/graph';
import { inspect, mapEntities } from '../../media/inspect';
import { deviceOf, type MediaGraph } from '../../media/media';
import type { MediaDevice } from '../../media/media-device';
import { OpenNodes } from '../../media/open-nodes';
import type { Entity } from '../../media/topology';
import type { Task } from '../../runtime/task';
import { record } from '../../values/arguments';
import type { Finding } from '../../values/finding';
import { listedCodes } from '../survey/trial';
import { withWirings } from '../survey/wiring';
import type { OfferedCodes } from './block-findings';
import { findProblems } from './find-problems';
import { idleNodeFindings } from './idle-nodes';

/** Which pipeline to check. */
export interface CheckOptions {
  /** A capture node's entity name or path. Without it, every pipeline that reaches a capture node is checked. */
  readonly to?: string;
  /**
   * Also gives an `unknown` finding for each link that has no formats to compare, and one with neither `source` nor
   * `sink` if no link at all was compared. Without it such links pass silently, as they do in the kernel.
   */
  readonly reportSkipped?: boolean;
}

function* offeredByRawSensors({ nodes }: MediaDevice, graph: Graph): Task<OfferedCodes> {
  const offered = new Map<string, Code[]>();
  for (const entity of graph.topology.entities.filter((one) => one.type === 'subdev' && graph.isSource(one))) {
    for (const { index: pad, streams: [state] = [] } of entity.pads) {
      if (!state?.format || familyOf(state.format.code) !== 'bayer') continue;
      const port = yield* nodes.pad(entity, { pad, stream: state.stream });
      offered.set(
        padKey({ entity: entity.name, pad }),
        (yield* collect(port.codes('active'), 0)).map(({ code }) => code),
      );
    }
  }
  return offered;
}

/** A node that lists packed YUV only in another order than its bus code's knows better than our table. */
function* withOwnByteOrder({ nodes }: MediaDevice, graph: Graph, entity: Entity): Task<Entity> {
  const stored = isCapture(entity) && !entity.pixelFormats ? entity.pads[0]?.streams?.[0]?.format?.code : undefined;
  const link = stored && graph.linksInto({ entity: entity.name, pad: 0 }).find(({ enabled }) => enabled);
  const bus = link && graph.pad(link.source).streams?.[0]?.format?.code;
  if (!stored || !bus || !differsInOrderAlone(bus, stored)) return entity;
  const listed = yield* listedCodes(yield* nodes.videoNode(entity), 'active');
  const isOnlyWay = listed.includes(stored) && !pixelFormatsFor(bus).some((code) => listed.includes(code));
  return isOnlyWay ? { ...entity, pixelFormats: listed } : entity;
}

export function* check(device: MediaDevice, to: string | undefined, reportSkipped = false): Task<Finding[]> {
  const topology = yield* inspect(device, 'formats');
  // Finding hidden routes means trying formats. Tried formats belong to an open file, so the nodes are opened again
  // to leave the caller's own trials as they are.
  const nodes = new OpenNodes(device.handle.scope, device.handle.path);
  try {
    const wired = yield* withWirings(nodes, new Graph(topology), topology.entities);
    const graph = yield* mapEntities(wired, (entity) => withOwnByteOrder(device, wired, entity));
    const problems = findProblems(graph, yield* offeredByRawSensors(device, graph), to, reportSkipped);
    return [...problems, ...(yield* idleNodeFindings(device.nodes, graph, to))];
  } finally {
    yield* nodes.close();
  }
}

/**
 * Says why streaming would fail with EPIPE, by applying the kernel's link rules to the active state. It covers the side
 * branches that the kernel validates too. Emits one array, empty if all is well, and changes nothing.
 *
 * @example
 * ```ts
 * import { checkPipeline, withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) => checkPipeline(media, { to: 'RGB/YUV Capture' })).subscribe((findings) => {
 *   for (const { message } of findings) console.log(message);
 * });
 * // "Sensor A":0 -> "Debayer A":0: code RGB888_1X24 against SRGGB8_1X8.
 * ```
 */
export function checkPipeline(media: MediaGraph, options: CheckOptions = {}): Observable<Finding[]> {
  const { scope, open } = deviceOf(media);
  return scope.once(function* () {
    const { to, reportSkipped } = record('options', options, ['to', 'reportSkipped']);
    const device = yield* open();
    return yield* scope.turns.take(
      device.claim,
      check(device, to === undefined ? to : device.nameOf(to), reportSkipped),
    );
  });
}
