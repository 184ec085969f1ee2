import { isCapture } from '../media/graph';
import type { MediaDevice } from '../media/media-device';
import { OpenNodes } from '../media/open-nodes';
import type { Entity } from '../media/topology';
import { findPaths, relatives } from '../pipeline/plan/paths';
import { withInsides } from '../pipeline/running';
import type { Task } from '../runtime/task';
import type { FoundCamera } from './find-cameras';

/** A capture node that a sensor can reach, by the shortest way. */
export interface Destination {
  readonly node: Entity;
  /** The sub-devices between the two. */
  readonly between: readonly Entity[];
  /** How many links and routing tables would have to change. */
  readonly changes: number;
}

/** Some trials are needed to see which pads of a block are connected. They get handles of their own. */
export function* withTrialNodes<T>({ handle }: MediaDevice, use: (nodes: OpenNodes) => Task<T>): Task<T> {
  const nodes = new OpenNodes(handle.scope, handle.path);
  try {
    return yield* use(nodes);
  } finally {
    yield* nodes.close();
  }
}

/** Every capture node that a sensor's pictures can reach, those that need the fewest changes first. */
export function destinationsOf(device: MediaDevice, { name, only }: FoundCamera): Task<Destination[]> {
  function* find(nodes: OpenNodes): Task<Destination[]> {
    const bare = yield* device.read();
    const after = [...relatives(bare, name, 'downstream')].map((one) => bare.entity(one));
    const graph = yield* withInsides(nodes, bare, after);
    const destinations: Destination[] = [];
    for (const node of after.filter((entity) => isCapture(entity) && (!only || entity.path === only))) {
      const [path] = findPaths(graph, node, name);
      if (path && (yield* nodes.pictureNode(node)))
        destinations.push({ node, between: path.passages.map(({ entity }) => entity), changes: path.changes });
    }
    return destinations.sort((a, b) => a.changes - b.changes || a.node.id - b.node.id);
  }
  return device.handle.scope.turns.take(device.claim, withTrialNodes(device, find));
}
