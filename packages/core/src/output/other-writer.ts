// v4l2loopback before 0.13 lets two programs write at once, and its readers then get both pictures in turn. It also lets
// anyone ask about its buffers, so the other program shows by their timestamps.
import { constants as c, errno, ioctls } from '@rx-v4l2/ioctl';
import { BufferCalls } from '../capture/buffer-calls';
import type { NodePort } from '../device/node-port';
import type { Task } from '../runtime/task';

/** Long enough to notice two frames a second. */
const WATCH_MS = 600;
const MOST_BUFFERS = 32;

function* timestampsOf(calls: BufferCalls): Task<string> {
  const timestamps: number[] = [];
  for (let index = 0; index < MOST_BUFFERS; index++) {
    if ((yield* calls.attempt(ioctls.VIDIOC_QUERYBUF, index)) < 0) break;
    timestamps.push(calls.read().timestamp);
  }
  return timestamps.join();
}

/** A loopback device has a capture format while it is fed, and afterwards for as long as a reader stays. */
function* hasCaptureFormat({ handle }: NodePort): Task<boolean> {
  const argument = ioctls.VIDIOC_G_FMT.struct.create(handle.abi);
  argument.type = c.V4L2_BUF_TYPE_VIDEO_CAPTURE;
  return (yield* handle.attempt(ioctls.VIDIOC_G_FMT, argument)) === 0;
}

export function* checkForOtherWriter(node: NodePort): Task {
  if (!(yield* hasCaptureFormat(node))) return;
  const { handle } = node;
  const calls = new BufferCalls(node);
  const before = yield* timestampsOf(calls);
  if (before === '') return;
  yield* handle.scope.waitWhileOpen((resolve) => handle.scope.after(WATCH_MS, resolve));
  if ((yield* timestampsOf(calls)) === before) return;
  throw handle.error(-errno.EBUSY, ioctls.VIDIOC_REQBUFS, { advice: 'Another program is writing to this device.' });
}
