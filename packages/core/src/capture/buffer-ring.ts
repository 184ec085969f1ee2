import { constants as c, errno, ioctls, type Ioctl, type Mapping } from '@rx-v4l2/ioctl';
import type { NodePort } from '../device/node-port';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { switchingStream } from '../runtime/readiness';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import type { Fraction } from '../values/types';
import { BufferCalls, type BufferState, type PlaneState } from './buffer-calls';
import { cutShortTest } from './damage';
import { fieldOf } from './field';
import type { CapturedFrame } from './frame';
import { isKeyframe } from './keyframe';
import { lend } from './loan';

const { VIDIOC_REQBUFS, VIDIOC_QUERYBUF, VIDIOC_QBUF, VIDIOC_DQBUF, VIDIOC_STREAMON, VIDIOC_STREAMOFF } = ioctls;

/** Whether the driver had a buffer ready, and if so whether the stream ends with it. */
export type Taken = 'nothing' | 'more' | 'last';

/** One plane of one buffer. */
interface MappedPlane {
  readonly mapping: Mapping;
  readonly length: number;
}

/** Far more than videobuf2 gives any queue. */
const MAX_BUFFERS = 1024;
const isLast = ({ flags }: BufferState): boolean => Boolean(flags & c.V4L2_BUF_FLAG_LAST);

/** A node's capture buffers, from their allocation to their release. */
export class BufferRing {
  private readonly handle: Handle;
  private readonly calls: BufferCalls;
  /** The request numbers of the two calls that each frame takes. */
  private readonly requests: { readonly dequeue: number; readonly queue: number };
  private readonly mappings: MappedPlane[][] = [];
  private isAllocated = false;
  private format!: CapturedFrame['format'];
  private isCutShort!: ReturnType<typeof cutShortTest>;
  private skipped = 0;
  private wasStale = false;
  private lastSequence: number | undefined;

  constructor(
    private readonly node: NodePort,
    private readonly lends: boolean,
    private readonly emit: Emit<CapturedFrame>,
  ) {
    this.handle = node.handle;
    this.calls = new BufferCalls(node);
    this.requests = { dequeue: VIDIOC_DQBUF.request(this.handle.abi), queue: VIDIOC_QBUF.request(this.handle.abi) };
  }

  *start(count: number, interval: Fraction | undefined): Task {
    const granted = yield* this.allocate(count);
    if (granted > MAX_BUFFERS) throw this.fault(VIDIOC_REQBUFS, `The driver claims to have made ${granted} buffers.`);
    // The format cannot change once there are buffers.
    const format = yield* this.node.getFrameFormat();
    this.format = { ...format, planes: format.planes ?? [], ...(interval && { interval }) };
    this.isCutShort = cutShortTest(format);
    for (let index = 0; index < granted; index++) {
      yield* this.send(VIDIOC_QUERYBUF, index);
      this.map();
      yield* this.send(VIDIOC_QBUF, index);
    }
    yield* this.switchStream(VIDIOC_STREAMON);
  }

  /** Emits the oldest filled buffer as a frame, and hands it back. */
  *take(): Task<Taken> {
    const result = this.calls.now(this.requests.dequeue, 0);
    const filled = result === 0 ? this.calls.read() : yield* this.dequeue(result);
    return filled ? yield* this.deliver(filled) : 'nothing';
  }

  /** Like `take`, but emits the newest, and hands back every older buffer unread. */
  *takeNewest(): Task<Taken> {
    let newest = yield* this.dequeue();
    if (!newest) return 'nothing';
    const older: BufferState[] = [];
    for (let next; older.length + 1 < this.mappings.length && !isLast(newest) && (next = yield* this.dequeue());) {
      // An empty buffer that only marks the end must not replace the last picture.
      if (isLast(next) && next.planes.every(({ end }) => end === 0)) {
        newest = { ...newest, flags: newest.flags | c.V4L2_BUF_FLAG_LAST };
      } else {
        older.push(newest);
        newest = next;
      }
    }
    // If every buffer was full, the driver has been dropping frames since, and even the newest is old. Some drivers keep
    // one buffer to themselves, so all but one counts as every buffer.
    const isFull = older.length > 0 && older.length + 2 >= this.mappings.length;
    // Never twice in a row: a process that is always this busy would get no frames at all.
    const isStale = isFull && !isLast(newest) && !this.wasStale;
    this.wasStale = isStale;
    if (isStale) older.push(newest);
    for (const { index, sequence } of older) {
      this.lastSequence ??= sequence - 1;
      yield* this.send(VIDIOC_QBUF, index);
    }
    this.skipped += older.length;
    return isStale ? 'more' : yield* this.deliver(newest);
  }

  /** Frees all that `start` got, however far that came. */
  *stop(): Task {
    if (!this.isAllocated) return;
    try {
      try {
        yield* this.switchStream(VIDIOC_STREAMOFF);
      } finally {
        for (const { mapping } of this.mappings.splice(0).flat()) mapping.unmap();
        this.isAllocated = this.node.holdsBuffers = false;
        yield* this.requestBuffers(0);
      }
    } catch (error) {
      if (!hasKind(error, 'disconnected')) this.handle.scope.report(error as Error);
    }
  }

  /** Memory for a board's buffers is scarce, and some drivers give none at all unless they can give all. */
  private *allocate(wanted: number): Task<number> {
    for (let count = wanted; ; count--) {
      try {
        const granted = yield* this.requestBuffers(count);
        if (granted === 0) throw this.handle.error(-errno.ENOMEM, VIDIOC_REQBUFS);
        this.isAllocated = this.node.holdsBuffers = true;
        return granted;
      } catch (error) {
        if (!hasKind(error, 'io') || error.code !== 'ENOMEM') throw error;
        if (count > 2) continue;
        yield* this.node.disown();
        throw error;
      }
    }
  }

  /** `failure` is the result of a call that has been made already. */
  private *dequeue(failure?: number): Task<BufferState | undefined> {
    const result = yield* this.resultOf(VIDIOC_DQBUF, 0, failure);
    if (result === -errno.EAGAIN) return undefined;
    if (result === -errno.EINVAL || result === -errno.EPIPE) {
      // A dequeue that meets an unplugging says EINVAL; any later call says ENODEV.
      if (yield* this.handle.isGone({ passesBuffer: true })) throw this.handle.error(-errno.ENODEV, VIDIOC_DQBUF);
      throw this.handle.error(result, VIDIOC_DQBUF, { kind: 'io', advice: 'The driver stopped the stream.' });
    }
    if (result < 0) throw this.handle.error(result, VIDIOC_DQBUF);
    return this.calls.read();
  }

  /** A buffer that was copied goes back before the subscriber gets the frame, so that the driver is not kept short. */
  private *deliver(filled: BufferState): Task<Taken> {
    const frame = this.readFrame(filled);
    if (isLast(filled) && frame.planes.every(({ length }) => length === 0)) return 'last';
    if (this.lends) lend(frame, this.emit);
    const result = isLast(filled) ? 0 : this.calls.now(this.requests.queue, filled.index);
    if (result !== 0) yield* this.send(VIDIOC_QBUF, filled.index, result);
    if (!this.lends) this.emit(frame);
    return isLast(filled) ? 'last' : 'more';
  }

  private readFrame(filled: BufferState): CapturedFrame {
    const { index, flags, sequence, timestamp, planes: states } = filled;
    const { format, skipped } = this;
    const mapped = this.mappings[index];
    if (states.length === 0 || mapped?.length !== states.length)
      throw this.fault(VIDIOC_DQBUF, 'The driver handed back a buffer that it never gave out.');
    const planes = mapped.map((plane, at) => this.bytesOf(plane, states[at])) as CapturedFrame['planes'];
    // The count wraps at 32 bits. It stands still between two fields, and some drivers start it over.
    const gap = (sequence - (this.lastSequence ?? sequence)) | 0;
    this.lastSequence = sequence;
    this.skipped = 0;
    const error = Boolean(flags & c.V4L2_BUF_FLAG_ERROR) || this.isCutShort(planes);
    const frame = { planes, format, sequence, timestamp, dropped: Math.max(gap - 1, skipped), error };
    const keyframe = isKeyframe(format.code, planes[0], flags);
    const field = fieldOf(format, filled.field);
    return { ...frame, ...(keyframe !== undefined && { keyframe }), ...(field && { field }) };
  }

  private bytesOf({ mapping, length }: MappedPlane, state: PlaneState | undefined): Uint8Array {
    const end = Math.min(state?.end ?? 0, length);
    const start = Math.min(state?.start ?? 0, end);
    const { lent } = mapping;
    // It is empty if a subscriber has detached it, and the kernel has made no new one.
    if (lent && lent.byteLength > 0) return new Uint8Array(lent, start, end - start);
    try {
      return mapping.copy(start, end - start);
    } catch (error) {
      const { errno: result } = error as { errno?: number };
      if (result === undefined) throw error;
      // A buffer that could be mapped before is refused only once its device has freed it.
      throw kernelError(result === -errno.EINVAL ? -errno.ENODEV : result, { path: this.handle.path, syscall: 'mmap' });
    }
  }

  private fault(ioctl: Ioctl, advice: string): Error {
    return this.handle.error(-errno.EIO, ioctl, { kind: 'driver-fault', advice });
  }

  private map(): void {
    const { scope, fd, path } = this.handle;
    const mappings: MappedPlane[] = [];
    this.mappings.push(mappings);
    for (const { offset, length } of this.calls.read().planes) {
      const mapping = scope.kernel.mmap(fd, offset, length, this.lends);
      if (typeof mapping === 'number') throw kernelError(mapping, { path, syscall: 'mmap' });
      mappings.push({ mapping, length });
    }
  }

  private resultOf(ioctl: Ioctl, index: number, failure: number | undefined): Task<number> {
    return failure === undefined
      ? this.calls.attempt(ioctl, index)
      : this.handle.noticeUnplug(failure, { passesBuffer: true });
  }

  private *send(ioctl: Ioctl, index: number, failure?: number): Task {
    const result = yield* this.resultOf(ioctl, index, failure);
    if (result < 0) throw this.handle.error(result, ioctl);
  }

  private *requestBuffers(count: number): Task<number> {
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
