import { constants as c, errno, ioctls, type Ioctl, type Mapping } from '@rx-v4l2/ioctl';
import type { NodePort } from '../device/node-port';
import type { Handle } from '../runtime/handle';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import type { Fraction } from '../values/types';
import { BufferCalls, type BufferState, type PlaneState } from './buffer-calls';
import { BufferSet, type MappedPlane } from './buffer-set';
import { cutShortTest } from './damage';
import { fieldOf } from './field';
import type { CapturedFrame } from './frame';
import { isKeyframe } from './keyframe';
import { lend } from './loan';

const { VIDIOC_QUERYBUF, VIDIOC_QBUF, VIDIOC_DQBUF } = ioctls;

/** Whether the driver had a buffer ready, and if so whether the stream ends with it. */
export type Taken = 'nothing' | 'more' | 'last';

const isLast = ({ flags }: BufferState): boolean => Boolean(flags & c.V4L2_BUF_FLAG_LAST);

/** A node's capture buffers, from their allocation to their release. */
export class BufferRing {
  private readonly handle: Handle;
  private readonly calls: BufferCalls;
  /** The request numbers of the two calls that each frame takes. */
  private readonly requests: { readonly dequeue: number; readonly queue: number };
  private readonly buffers: BufferSet<Mapping>;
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
    this.buffers = new BufferSet(node);
    this.requests = { dequeue: VIDIOC_DQBUF.request(this.handle.abi), queue: VIDIOC_QBUF.request(this.handle.abi) };
  }

  *start(count: number, interval: Fraction | undefined): Task {
    const { scope, fd } = this.handle;
    const granted = yield* this.buffers.allocate(count);
    // The format cannot change once there are buffers.
    const format = yield* this.node.getFrameFormat();
    this.format = { ...format, planes: format.planes ?? [], ...(interval && { interval }) };
    this.isCutShort = cutShortTest(format);
    for (let index = 0; index < granted; index++) {
      yield* this.send(VIDIOC_QUERYBUF, index);
      this.buffers.map(this.calls.read(), (offset, length) => scope.kernel.mmap(fd, offset, length, this.lends));
      yield* this.send(VIDIOC_QBUF, index);
    }
    yield* this.buffers.streamOn();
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
    while (older.length + 1 < this.buffers.mapped.length && !isLast(newest)) {
      const next = yield* this.dequeue();
      if (!next) break;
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
    const isFull = older.length > 0 && older.length + 2 >= this.buffers.mapped.length;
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
  stop(): Task {
    return this.buffers.free();
  }

  /** `failure` is the result of a call that has been made already. */
  private *dequeue(failure?: number): Task<BufferState | undefined> {
    const result = yield* this.resultOf(VIDIOC_DQBUF, 0, failure);
    if (result === -errno.EAGAIN) return undefined;
    if (result < 0) throw yield* this.buffers.explainDequeue(result);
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
    const mapped = this.buffers.mapped[index];
    if (states.length === 0 || mapped?.length !== states.length)
      throw this.buffers.fault(VIDIOC_DQBUF, 'The driver handed back a buffer that it never gave out.');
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

  private bytesOf({ mapping, length }: MappedPlane<Mapping>, state: PlaneState | undefined): Uint8Array {
    const end = Math.min(state?.end ?? 0, length);
    const start = Math.min(state?.start ?? 0, end);
    const { lent } = mapping;
    // It is empty if a subscriber has detached it, and the kernel has made no new one.
    if (lent && lent.byteLength > 0) return new Uint8Array(lent, start, end - start);
    try {
      return mapping.copy(start, end - start);
    } catch (error) {
      throw this.buffers.explainCopy(error);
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
}
