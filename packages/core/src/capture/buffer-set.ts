import { constants as c, errno, ioctls, type Ioctl } from '@rx-v4l2/ioctl';
import type { NodePort } from '../device/node-port';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { switchingStream } from '../runtime/readiness';
import type { Task } from '../runtime/task';
import type { BufferState } from './buffer-calls';

const { VIDIOC_REQBUFS, VIDIOC_DQBUF, VIDIOC_STREAMON, VIDIOC_STREAMOFF } = ioctls;

/** Far more than videobuf2 gives any queue. */
const MAX_BUFFERS = 1024;

/** One plane of one buffer. */
export interface MappedPlane<M> {
  readonly mapping: M;
  readonly length: number;
}

/** What capture and output share: getting a queue's buffers, mapping them, starting the queue, and undoing all that. */
export class BufferSet<M extends { unmap(): void }> {
  /** The planes of each buffer, by its index. */
  mapped: MappedPlane<M>[][] = [];
  private readonly handle: Handle;
  private isAllocated = false;

  constructor(private readonly node: NodePort) {
    this.handle = node.handle;
  }

  /** Gives how many buffers the driver made. */
  *allocate(wanted: number): Task<number> {
    const granted = yield* this.requestAtMost(wanted);
    if (granted > MAX_BUFFERS) throw this.fault(VIDIOC_REQBUFS, `The driver claims to have made ${granted} buffers.`);
    return granted;
  }

  /** Maps the next buffer. */
  map({ planes }: BufferState, mmap: (offset: number, length: number) => M | number): void {
    const mapped: MappedPlane<M>[] = [];
    this.mapped.push(mapped);
    for (const { offset, length } of planes) {
      const mapping = mmap(offset, length);
      if (typeof mapping === 'number') throw kernelError(mapping, { path: this.handle.path, syscall: 'mmap' });
      mapped.push({ mapping, length });
    }
  }

  streamOn(): Task {
    return this.switchStream(VIDIOC_STREAMON);
  }

  /** Stops the queue and frees all that was got, however far that came. */
  *free(): Task {
    if (!this.isAllocated) return;
    try {
      try {
        yield* this.switchStream(VIDIOC_STREAMOFF);
      } finally {
        for (const { mapping } of this.mapped.flat()) mapping.unmap();
        this.mapped = [];
        this.isAllocated = false;
        this.node.holdsBuffers = false;
        yield* this.request(0);
      }
    } catch (error) {
      if (!hasKind(error, 'disconnected')) this.handle.scope.report(error as Error);
    }
  }

  fault(ioctl: Ioctl, advice: string): Error {
    return this.handle.error(-errno.EIO, ioctl, { kind: 'driver-fault', advice });
  }

  /** `result` is a negative errno. */
  *explainDequeue(result: number): Task<Error> {
    const { handle } = this;
    if (result !== -errno.EINVAL && result !== -errno.EPIPE) return handle.error(result, VIDIOC_DQBUF);
    // A dequeue that meets an unplugging says EINVAL; any later call says ENODEV.
    if (yield* handle.isGone({ passesBuffer: true })) return handle.error(-errno.ENODEV, VIDIOC_DQBUF);
    return handle.error(result, VIDIOC_DQBUF, { kind: 'io', advice: 'The driver stopped the stream.' });
  }

  /** `error` is what a mapping threw. */
  explainCopy(error: unknown): unknown {
    const { errno: result } = error as { errno?: number };
    if (result === undefined) return error;
    // A buffer that could be mapped before is refused only once its device has freed it.
    return kernelError(result === -errno.EINVAL ? -errno.ENODEV : result, { path: this.handle.path, syscall: 'mmap' });
  }

  /** Memory for a board's buffers is scarce, and some drivers give none at all unless they can give all. */
  private *requestAtMost(wanted: number): Task<number> {
    for (let count = wanted; ; count--) {
      try {
        const granted = yield* this.request(count);
        if (granted === 0) throw this.handle.error(-errno.ENOMEM, VIDIOC_REQBUFS);
        this.isAllocated = true;
        this.node.holdsBuffers = true;
        return granted;
      } catch (error) {
        if (!hasKind(error, 'io') || error.code !== 'ENOMEM') throw error;
        if (count > 2) continue;
        yield* this.node.disown();
        throw error;
      }
    }
  }

  private *request(count: number): Task<number> {
    const request = { count, type: this.node.bufferType, memory: c.V4L2_MEMORY_MMAP };
    return (yield* this.handle.call(VIDIOC_REQBUFS, (to) => Object.assign(to, request), { slow: true })).count;
  }

  private *switchStream(ioctl: typeof VIDIOC_STREAMON): Task {
    const argument = Object.assign(ioctl.struct.create(this.handle.abi), { type: this.node.bufferType });
    const result = yield* switchingStream(this.handle, this.handle.attempt(ioctl, argument, { slow: true }));
    const advice =
      'The USB bus has no bandwidth left for this mode. Ask for MJPG, a smaller size or a lower rate, or move one ' +
      'camera to another USB controller.';
    if (result < 0) throw this.handle.error(result, ioctl, result === -errno.ENOSPC ? { advice } : {});
  }
}
