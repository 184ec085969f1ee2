import { constants, errno, ioctls, structs } from '@rx-v4l2/ioctl';
import type { Task } from '../runtime/task';
import type { Route, Which } from '../values/types';
import { whichValue, type OpenSubdev } from './subdev';

const { VIDIOC_SUBDEV_G_ROUTING: GET, VIDIOC_SUBDEV_S_ROUTING: SET } = ioctls;
const element = structs.v4l2_subdev_route;
const MAX_ROUTES = 256;

function* exchange(
  subdev: OpenSubdev,
  which: Which,
  routes: readonly Route[] | undefined,
  room: number,
): Task<Route[]> {
  const { handle, info } = subdev;
  const ioctl = routes ? SET : GET;
  if (!info.routing) {
    const advice = info.streams
      ? 'This sub-device has no routing table, or the kernel is older than 6.10, whose way of reading one is not supported.'
      : 'This kernel has no streams API, or has it switched off, which is the default in mainline Linux.';
    throw handle.error(-errno.ENOTTY, ioctl, { advice });
  }
  const bytes = new Uint8Array(room * element.size(handle.abi));
  routes?.forEach((route, index) => {
    const to = element.view(handle.abi, bytes, index);
    to.sink_pad = route.sinkPad;
    to.sink_stream = route.sinkStream;
    to.source_pad = route.sourcePad;
    to.source_stream = route.sourceStream;
    to.flags = route.active ? constants.V4L2_SUBDEV_ROUTE_FL_ACTIVE : 0;
  });
  const argument = ioctl.struct.create(handle.abi);
  argument.which = whichValue(which);
  argument.len_routes = room;
  argument.num_routes = routes?.length ?? 0;
  const slow = routes !== undefined && which === 'active';
  const result = yield* handle.attempt(ioctl, argument, { slow, attachments: [{ at: argument.routes, bytes }] });
  // Linux 6.12 refuses a route with EINVAL, and newer kernels with ENXIO.
  if (routes && (result === -errno.EINVAL || result === -errno.ENXIO)) {
    const advice = 'The driver cannot route streams this way. Each route must run from a sink pad to a source pad.';
    throw handle.error(result, ioctl, { kind: 'invalid-argument', advice });
  }
  if (result < 0) throw handle.error(result, ioctl);
  if (argument.num_routes > MAX_ROUTES) {
    const advice = `The driver claims ${argument.num_routes} routes, more than the kernel allows. Report this to the driver's authors.`;
    throw handle.error(-errno.EOVERFLOW, ioctl, { kind: 'driver-fault', advice });
  }
  if (argument.num_routes > room) return yield* exchange(subdev, which, undefined, argument.num_routes);
  return Array.from({ length: argument.num_routes }, (_, index) => {
    const from = element.view(handle.abi, bytes, index);
    return {
      sinkPad: from.sink_pad,
      sinkStream: from.sink_stream,
      sourcePad: from.source_pad,
      sourceStream: from.source_stream,
      active: Boolean(from.flags & constants.V4L2_SUBDEV_ROUTE_FL_ACTIVE),
    };
  });
}

export function getRoutes(subdev: OpenSubdev, which: Which): Task<Route[]> {
  return exchange(subdev, which, undefined, 16);
}

/** Replaces the routing table. The kernel then resets every format and rectangle of the sub-device. */
export function setRoutes(subdev: OpenSubdev, routes: readonly Route[], which: Which): Task<Route[]> {
  return exchange(subdev, which, routes, Math.max(routes.length, 16));
}
