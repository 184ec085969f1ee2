import { constants, errno, ioctls } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import type { Which } from '../values/types';
import { openAs } from './open';

/** What a sub-device and the running kernel can do. */
export interface SubdevInfo {
  /**
   * Whether the driver refuses changes to the real formats, rectangles and frame intervals. They can still be tried
   * with `{ which: 'try' }`, and controls can still be set.
   */
  readonly readOnly: boolean;
  /** Whether the sub-device has a routing table that can be read with {@link Subdev.getRoutes}. */
  readonly routing: boolean;
  /** Whether the kernel has its streams API switched on, so that a pad's `stream` may be other than 0. */
  readonly streams: boolean;
  /** Whether the kernel can try a frame interval without applying it, which needs Linux 6.8 (`INTERVAL_USES_WHICH`). */
  readonly tryIntervals: boolean;
}

export interface OpenSubdev {
  readonly handle: Handle;
  readonly info: SubdevInfo;
  /** The requests that the driver has turned out not to implement, each as a pad and the request's name. */
  readonly unsupportedRequests: Set<string>;
  /** The pads whose trial crop has been checked. `PadPort.prepareTrials` says why that is needed. */
  readonly padsReadyForTrials: Set<string>;
}

export const whichValue = (which: Which): number =>
  which === 'try' ? constants.V4L2_SUBDEV_FORMAT_TRY : constants.V4L2_SUBDEV_FORMAT_ACTIVE;

function* queryCapabilities(handle: Handle): Task<number> {
  const { VIDIOC_SUBDEV_QUERYCAP: query, VIDIOC_SUBDEV_G_FMT: getFormat } = ioctls;
  const answer = yield* ifAccepted(handle.call(query));
  if (answer) return answer.capabilities;
  // Kernels before 5.8 have no QUERYCAP for sub-devices, and some vendors' say EINVAL for a request that they lack.
  if (handle.scope.kernel.node(handle.path)?.type === 'subdev') return 0;
  if ((yield* handle.attempt(getFormat, getFormat.struct.create(handle.abi))) === 0) return 0;
  throw handle.error(-errno.ENOTTY, query);
}

function* askForClientCapabilities(handle: Handle): Task<number> {
  const wanted = constants.V4L2_SUBDEV_CLIENT_CAP_STREAMS | constants.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH;
  const granted = yield* ifAccepted(
    handle.call(ioctls.VIDIOC_SUBDEV_S_CLIENT_CAP, (argument) => (argument.capabilities = BigInt(wanted))),
  );
  return Number((granted?.capabilities ?? 0n) & BigInt(wanted));
}

/**
 * Whether the routing table can be read. Before Linux 6.10 the request's struct had another size. The size is part of a
 * request's number, so such a kernel does not recognise the request that is sent here.
 */
function* readsRoutes(handle: Handle): Task<boolean> {
  const { VIDIOC_SUBDEV_G_ROUTING: ioctl } = ioctls;
  const argument = Object.assign(ioctl.struct.create(handle.abi), { which: whichValue('active') });
  const result = yield* handle.attempt(ioctl, argument, {
    attachments: [{ at: argument.routes, bytes: new Uint8Array(1) }],
  });
  if (result < 0 && result !== -errno.ENOTTY && result !== -errno.EINVAL) throw handle.error(result, ioctl);
  return result === 0;
}

export function openSubdev(scope: Scope, path: string): Task<OpenSubdev> {
  return openAs(scope, path, 'subdev', function* (handle) {
    const capabilities = yield* queryCapabilities(handle);
    const granted = yield* askForClientCapabilities(handle);
    const streams = Boolean(granted & constants.V4L2_SUBDEV_CLIENT_CAP_STREAMS);
    const info = {
      readOnly: Boolean(capabilities & constants.V4L2_SUBDEV_CAP_RO_SUBDEV),
      routing: streams && Boolean(capabilities & constants.V4L2_SUBDEV_CAP_STREAMS) && (yield* readsRoutes(handle)),
      streams,
      tryIntervals: Boolean(granted & constants.V4L2_SUBDEV_CLIENT_CAP_INTERVAL_USES_WHICH),
    };
    return { handle, info, unsupportedRequests: new Set<string>(), padsReadyForTrials: new Set<string>() };
  });
}
