import { isCapture } from '../media/graph';
import type { MediaDevice } from '../media/media-device';
import { OpenNodes } from '../media/open-nodes';
import type { Entity } from '../media/topology';
import { findPaths, relatives } from '../pipeline/plan/paths';
import { withInsides } from '../pipeline/running';
import type { Task } from '../runtime/task';
import type { FoundCamera } from './find-cameras';

/** The shortest way from a sensor to one capture node. */
export interface CameraRoute {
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
export function routesOf(device: MediaDevice, { name, only }: FoundCamera): Task<CameraRoute[]> {
  function* find(nodes: OpenNodes): Task<CameraRoute[]> {
    const bare = yield* device.read();
    const after = [...relatives(bare, name, 'downstream')].map((one) => bare.entity(one));
    const graph = yield* withInsides(nodes, bare, after);
    const routes: CameraRoute[] = [];
    for (const node of after.filter((entity) => isCapture(entity) && (!only || entity.path === only))) {
      const [path] = findPaths(graph, node, name);
      if (path && (yield* nodes.pictureNode(node)))
        routes.push({ node, between: path.passages.map(({ entity }) => entity), changes: path.changes });
    }
    return routes.sort((a, b) => a.changes - b.changes || a.node.id - b.node.id);
  }
  return device.handle.scope.turns.take(device.claim, withTrialNodes(device, find));
}
