import { traitsOf, type Code } from '@rx-v4l2/ioctl';
import type { MediaDevice } from '../media/media-device';
import type { Task } from '../runtime/task';
import { openSensor, sensorBefore, type OpenSensor } from '../sensor/open-sensor';
import type { FoundCamera } from './find-cameras';

/**
 * The sensor behind a camera that has been set up to give the format `code`, if it has a node of its own.
 * `media` opens the camera's media device.
 */
export function* sensorOf(
  camera: FoundCamera,
  code: Code,
  media: () => Task<MediaDevice | undefined>,
): Task<OpenSensor | undefined> {
  // A video node that runs its sensor itself is worth a look only if its frames are raw. This spares every webcam.
  const { family } = traitsOf(code);
  if (!camera.isOnBoard && family !== 'bayer' && family !== 'grey') return undefined;
  const device = yield* media();
  const entity = camera.isOnBoard
    ? device?.graph.entity(camera.name)
    : device && sensorBefore(device.graph, camera.path);
  return device && entity?.path ? yield* openSensor(device, entity, camera.nodes) : undefined;
}
