import { ioctls, type NodeEntry } from '@rx-v4l2/ioctl';
import { queryVideoNode, type VideoNodeInfo } from '../device/video-capabilities';
import { V4l2Error, type V4l2ErrorKind } from '../errors/v4l2-error';
import { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';

/** A device node that is present. */
export interface Device {
  /** The same after a reboot or a replug into the same port, whatever number the node gets. */
  readonly id: string;
  /** Where it is now, such as `/dev/video0`. */
  readonly path: string;
  /** What it is for. A video node that cannot be opened is `unknown`. */
  readonly role: VideoNodeInfo['role'] | 'subdev' | 'media' | 'unknown';
  /** The driver's name for this node. */
  readonly name: string;
  /** The hardware that it belongs to, as a path under `/sys/devices`. A webcam's nodes share it. */
  readonly parent: string;
  /** On a video node or a media device that can be opened. */
  readonly driver?: string;
  /** On a video node or a media device that can be opened. */
  readonly busInfo?: string;
  /** Why it could not be opened or asked. */
  readonly problem?: { readonly kind: V4l2ErrorKind; readonly message: string };
}

/** A webcam's nodes share a name, and differ by index. A sub-device's index follows probe order, so it is left out. */
export function identityOf({ parent, type, index, name }: NodeEntry): string {
  return `${parent}/${type === 'subdev' ? type : `${type}-${index}`}/${name}`;
}

function* ask(handle: Handle, type: NodeEntry['type']): Task<Partial<Device>> {
  if (type === 'subdev') return {};
  if (type === 'media') {
    const { driver, bus_info: busInfo } = yield* handle.call(ioctls.MEDIA_IOC_DEVICE_INFO);
    return { driver, busInfo };
  }
  const { role, driver, busInfo } = (yield* queryVideoNode(handle)).info;
  return { role, driver, busInfo };
}

export function* describeNode(scope: Scope, node: NodeEntry): Task<Device> {
  const { path, name, parent, type } = node;
  const device: Device = { id: identityOf(node), path, role: type === 'video' ? 'unknown' : type, name, parent };
  // Opening a radio node would switch the tuner away from television.
  if (type === 'other') return device;
  let handle: Handle | undefined;
  try {
    handle = yield* Handle.open(scope, path);
    return { ...device, ...(yield* ask(handle, type)) };
  } catch (error) {
    if (!(error instanceof V4l2Error)) throw error;
    return { ...device, problem: { kind: error.kind, message: error.message } };
  } finally {
    if (handle) yield* handle.close();
  }
}

/** video2 comes before video10. */
export function nodesInOrder(scope: Scope): NodeEntry[] {
  const key = ({ path }: NodeEntry): string => path.replace(/\d+/g, (digits) => digits.padStart(6, '0'));
  return scope.kernel.nodes().toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
}
