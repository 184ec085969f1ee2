import type { NodeEntry } from '@rx-v4l2/ioctl';
import { V4l2Error } from '../errors/v4l2-error';
import type { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { isCapture } from './graph';
import { MediaDevice } from './media-device';
import type { Entity } from './topology';

/**
 * Lends `visit` each media device in turn, until it gives a result. V4L2 has no request that leads from a node to its
 * media device, so this is the only way to find one. A device that cannot be read is passed over, and given to `onFailure`.
 */
export function* searchMedia<T>(
  scope: Scope,
  entries: readonly NodeEntry[],
  visit: (device: MediaDevice, entry: NodeEntry) => Task<T | undefined>,
  onFailure?: (path: string, error: V4l2Error) => void,
): Task<T | undefined> {
  for (const entry of entries.filter(({ type }) => type === 'media')) {
    try {
      const result = yield* MediaDevice.borrow(scope, entry.path, (device) => visit(device, entry), entries);
      if (result !== undefined) return result;
    } catch (error) {
      if (!(error instanceof V4l2Error)) throw error;
      onFailure?.(entry.path, error);
    }
  }
  return undefined;
}

/** Runs `use` on the media device that a capture node belongs to. Gives `undefined` if none that can be read has it. */
export function* onMediaOf<T>(
  { scope, node }: Handle,
  use: (device: MediaDevice, entity: Entity) => Task<T>,
): Task<T | undefined> {
  const found = yield* searchMedia(scope, scope.kernel.nodes(), function* (device) {
    const entity = device.graph.topology.entities.find((one) => one.path === node && isCapture(one));
    return entity && { result: yield* use(device, entity) };
  });
  return found?.result;
}
