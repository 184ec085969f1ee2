import { V4l2Error } from '../errors/v4l2-error';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { isCapture } from './graph';
import { MediaDevice } from './media-device';
import type { Entity } from './topology';

/**
 * Runs `use` on the media device that a capture node belongs to. V4L2 has no request that leads from a node to its
 * media device, so each media device is opened and searched for the node. Gives `undefined` if none that can be read
 * has it.
 */
export function* onMediaOf<T>(
  { scope, node }: Handle,
  use: (device: MediaDevice, entity: Entity) => Task<T>,
): Task<T | undefined> {
  for (const { path } of scope.kernel.nodes().filter(({ type }) => type === 'media')) {
    let device: MediaDevice | undefined;
    try {
      device = yield* MediaDevice.open(scope, path);
      const entity = device.graph.topology.entities.find((one) => one.path === node && isCapture(one));
      if (entity) return yield* use(device, entity);
    } catch (error) {
      // The caller is at work on the node, and can do without its media device.
      if (!(error instanceof V4l2Error)) throw error;
    } finally {
      if (device) yield* device.nodes.close();
      if (device) yield* device.handle.close();
    }
  }
  return undefined;
}
