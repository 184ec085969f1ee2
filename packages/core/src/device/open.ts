import { errno, ioctls, type Ioctl } from '@rx-v4l2/ioctl';
import { hasKind } from '../errors/kernel-error';
import { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';

const kinds = {
  video: { probe: ioctls.VIDIOC_QUERYCAP, noun: 'a video node', scope: 'withVideoNode' },
  subdev: { probe: ioctls.VIDIOC_SUBDEV_QUERYCAP, noun: 'a sub-device', scope: 'withSubdev' },
  media: { probe: ioctls.MEDIA_IOC_DEVICE_INFO, noun: 'a media device', scope: 'withMedia' },
};

function* answers(handle: Handle, probe: Ioctl): Task<boolean> {
  return (yield* handle.attempt(probe, probe.struct.create(handle.abi))) === 0;
}

/** Makes the error for a node of the wrong kind. It finds out which kind the node is, to name the function to use. */
function* wrongKind(handle: Handle, wanted: keyof typeof kinds): Task<Error> {
  const listed = handle.scope.kernel.node(handle.path)?.type;
  let advice = `This is not ${kinds[wanted].noun}, nor any other V4L2 node.`;
  for (const [kind, { probe, noun, scope }] of Object.entries(kinds)) {
    if (kind !== wanted && (kind === listed || (yield* answers(handle, probe)))) {
      advice = `This is ${noun}, not ${kinds[wanted].noun}. Open it with ${scope}.`;
    }
  }
  return handle.error(-errno.ENOTTY, kinds[wanted].probe, { kind: 'invalid-argument', advice });
}

/** Opens a node and lets `identify` question it. The node is closed again if that fails. */
export function* openAs<T>(
  scope: Scope,
  path: string,
  kind: keyof typeof kinds,
  identify: (handle: Handle) => Task<T>,
): Task<T> {
  const handle = yield* Handle.open(scope, path);
  handle.isVideo = kind === 'video';
  let identified = false;
  try {
    const device = yield* identify(handle);
    identified = true;
    return device;
  } catch (error) {
    const isWrongKind = hasKind(error, 'unsupported') && error.request === kinds[kind].probe.name;
    throw isWrongKind ? yield* wrongKind(handle, kind) : error;
  } finally {
    if (!identified) yield* handle.close();
  }
}
