import { constants as c, errno, ioctls, structs, type Format, type Ioctl, type Mapping } from '@rx-v4l2/ioctl';
import type { ViewOf } from '@rx-v4l2/ioctl';
import { MAX_PLANES, type NodePort } from '../device/node-port';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { Frame } from './frame';

const { VIDIOC_REQBUFS, VIDIOC_QUERYBUF, VIDIOC_QBUF, VIDIOC_DQBUF, VIDIOC_STREAMON, VIDIOC_STREAMOFF } = ioctls;

interface PlaneState {
  readonly offset: number;
  readonly length: number;
  /** Where the picture starts and ends in the plane. */
  readonly start: number;
  readonly end: number;
}

/** A node's capture buffers, from their allocation to their release. */
export class BufferRing {
  private readonly handle: Handle;
  private readonly buffer: ViewOf<typeof VIDIOC_QBUF.struct>;
  private readonly planes: Uint8Array;
  private readonly mappings: Mapping[][] = [];
  private isAllocated = false;
  private lastSequence: number | undefined;

  constructor(private readonly node: NodePort) {
    this.handle = node.handle;
    this.buffer = VIDIOC_QBUF.struct.create(this.handle.abi);
    this.planes = new Uint8Array(MAX_PLANES * structs.v4l2_plane.size(this.handle.abi));
  }

  /** Gives the format, which cannot change once there are buffers. */
  *start(count: number): Task<Format> {
    const granted = yield* this.requestBuffers(count);
    this.isAllocated = true;
    if (granted === 0) throw this.handle.error(-errno.ENOMEM, VIDIOC_REQBUFS);
    const format = yield* this.node.getFormat();
    for (let index = 0; index < granted; index++) {
      yield* this.send(VIDIOC_QUERYBUF, index);
      this.map();
      yield* this.send(VIDIOC_QBUF, index);
    }
    yield* this.switchStream(VIDIOC_STREAMON);
    return format;
  }

  /** Copies a filled buffer and hands it straight back. Gives `undefined` if none was ready after all. */
  *take(format: Format): Task<{ frame?: Frame; isLast: boolean } | undefined> {
    const result = yield* this.attempt(VIDIOC_DQBUF, 0);
    if (result === -errno.EAGAIN) return undefined;
    // The last buffer has been taken already.
    if (result === -errno.EPIPE) return { isLast: true };
    // A dequeue that meets an unplugging says EINVAL; any later call says ENODEV.
    if (result < 0 && result !== -errno.ENODEV) yield* this.handle.call(ioctls.VIDIOC_QUERYCAP);
    if (result < 0)
      throw this.handle.error(
        result,
        VIDIOC_DQBUF,
        result === -errno.EINVAL ? { kind: 'io', advice: 'The driver stopped the stream.' } : {},
      );

    const { index, flags } = this.buffer;
    const frame = this.readFrame(format);
    const isLast = Boolean(flags & c.V4L2_BUF_FLAG_LAST);
    if (!isLast) yield* this.send(VIDIOC_QBUF, index);
    return isLast && frame.planes.every(({ length }) => length === 0) ? { isLast } : { frame, isLast };
  }

  /** Frees all that `start` got, however far that came. */
  *stop(): Task {
    if (!this.isAllocated) return;
    this.isAllocated = false;
    try {
      try {
        yield* this.switchStream(VIDIOC_STREAMOFF);
      } finally {
        for (const mapping of this.mappings.splice(0).flat()) mapping.unmap();
        yield* this.requestBuffers(0);
      }
    } catch (error) {
      if (!hasKind(error, 'disconnected')) this.handle.scope.report(error as Error);
    }
  }

  private readFrame(format: Format): Frame {
    const { index, flags, sequence, timestamp } = this.buffer;
    const planes = this.planeStates().map(({ start, end }, plane) => {
      const mapping = this.mappings[index]?.[plane];
      if (mapping) return mapping.copy(start, end - start);
      const advice = 'The driver handed back a buffer that it never gave out.';
      throw this.handle.error(-errno.EIO, VIDIOC_DQBUF, { kind: 'driver-fault', advice });
    });
    // The count wraps at 32 bits. It stands still between two fields, and some drivers start it over.
    const gap = (sequence - (this.lastSequence ?? sequence)) | 0;
    this.lastSequence = sequence;
    return {
      planes,
      format,
      sequence,
      timestamp: timestamp.tv_sec * 1000 + timestamp.tv_usec / 1000,
      dropped: Math.max(gap - 1, 0),
      error: Boolean(flags & c.V4L2_BUF_FLAG_ERROR),
    };
  }

  private map(): void {
    const { scope, fd, path } = this.handle;
    const mappings: Mapping[] = [];
    this.mappings.push(mappings);
    for (const { offset, length } of this.planeStates()) {
      const mapping = scope.kernel.mmap(fd, offset, length);
      if (typeof mapping === 'number') throw kernelError(mapping, { path, syscall: 'mmap' });
      mappings.push(mapping);
    }
  }

  private planeStates(): PlaneState[] {
    const { buffer } = this;
    const state = (offset: number, length: number, used: number, start: number): PlaneState => {
      const end = Math.min(used, length);
      return { offset, length, start: Math.min(start, end), end };
    };
    if (!this.node.info.multiPlanar) return [state(buffer.m.offset, buffer.length, buffer.bytesused, 0)];
    return Array.from({ length: Math.min(buffer.length, MAX_PLANES) }, (_, index) => {
      const plane = structs.v4l2_plane.view(this.handle.abi, this.planes, index);
      return state(plane.m.mem_offset, plane.length, plane.bytesused, plane.data_offset);
    });
  }

  private attempt(ioctl: Ioctl, index: number): Task<number> {
    const { buffer, planes } = this;
    buffer.bytes.fill(0);
    buffer.index = index;
    buffer.type = this.node.bufferType;
    buffer.memory = c.V4L2_MEMORY_MMAP;
    if (!this.node.info.multiPlanar) return this.handle.attempt(ioctl, buffer);
    buffer.length = MAX_PLANES;
    return this.handle.attempt(ioctl, buffer, { attachments: [{ at: buffer.m.planes, bytes: planes.fill(0) }] });
  }

  private *send(ioctl: Ioctl, index: number): Task {
    const result = yield* this.attempt(ioctl, index);
    if (result < 0) throw this.handle.error(result, ioctl);
  }

  private *requestBuffers(count: number): Task<number> {
    const request = { count, type: this.node.bufferType, memory: c.V4L2_MEMORY_MMAP };
    return (yield* this.handle.call(VIDIOC_REQBUFS, (to) => Object.assign(to, request), { slow: true })).count;
  }

  private *switchStream(ioctl: typeof VIDIOC_STREAMON): Task {
    yield* this.handle.call(ioctl, (to) => (to.type = this.node.bufferType), { slow: true });
  }
}
