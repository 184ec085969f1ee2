import { constants as c, errno, ioctls, names, type Format, type OutputMapping } from '@rx-v4l2/ioctl';
import { BufferCalls, type Filling } from '../capture/buffer-calls';
import { BufferSet } from '../capture/buffer-set';
import type { NodePort } from '../device/node-port';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { printable } from '../values/text';
import { FrameFitter } from './fit-frame';
import type { OutputFrame } from './output-frame';

const { VIDIOC_REQBUFS, VIDIOC_QUERYBUF, VIDIOC_QBUF, VIDIOC_DQBUF } = ioctls;

/**
 * A node's output buffers, from their allocation to their release. The queue is first in, first out, so they are used
 * in rotation. The index that a dequeue gives is no guide: v4l2loopback gives the buffer that is being read.
 */
export class OutputRing {
  /** How many buffers the driver has. */
  queued = 0;
  private readonly handle: Handle;
  private readonly calls: BufferCalls;
  private readonly buffers: BufferSet<OutputMapping>;
  private format!: Format;
  private fitter!: FrameFitter;
  private next = 0;
  private isStreaming = false;

  constructor(private readonly node: NodePort) {
    this.handle = node.handle;
    this.calls = new BufferCalls(node);
    this.buffers = new BufferSet(node);
  }

  get isFull(): boolean {
    return this.queued === this.buffers.mapped.length;
  }

  *start(count: number): Task {
    const { handle, node, buffers } = this;
    const { width, height } = yield* node.getFormat();
    if (width === 0 || height === 0) {
      const advice = 'This node has no format yet. Give it one with setFormat() or negotiate().';
      throw handle.error(-errno.EINVAL, VIDIOC_REQBUFS, { advice });
    }
    const granted = yield* buffers.allocate(count);
    // The format cannot change once there are buffers.
    this.format = yield* node.getFormat();
    for (let index = 0; index < granted; index++) {
      const result = yield* this.calls.attempt(VIDIOC_QUERYBUF, index);
      if (result < 0) throw handle.error(result, VIDIOC_QUERYBUF);
      buffers.map(
        this.calls.read(),
        (offset, length) => handle.scope.kernel.mmapOutput?.(handle.fd, offset, length) ?? -errno.ENOTTY,
      );
    }
    const room = buffers.mapped[0]?.map(({ length }) => length) ?? [];
    this.fitter = new FrameFitter(handle.path, this.format, room);
  }

  /** Copies a frame into the next buffer, which must be free. */
  fill(frame: OutputFrame): Filling {
    const field = this.fieldFor(frame);
    const planes = this.fitter.fit(frame);
    try {
      for (const [plane, bytes] of planes.entries()) this.buffers.mapped[this.next]?.[plane]?.mapping.write(bytes);
    } catch (error) {
      throw this.buffers.explainCopy(error);
    }
    return {
      lengths: this.fitter.lengthsOf(planes),
      field,
      flags: frame.keyframe ? c.V4L2_BUF_FLAG_KEYFRAME : 0,
      // The time now, and not the frame's own: a repeated or recorded frame would send a reader's clock backwards.
      timestamp: Number(process.hrtime.bigint()) / 1e6,
    };
  }

  /** Hands the buffer that was just filled to the driver. Some drivers refuse to start with none queued. */
  *queue(filling: Filling): Task {
    const result = yield* this.calls.queueFilled(this.next, filling);
    if (result < 0) throw this.handle.error(result, VIDIOC_QBUF);
    this.next = (this.next + 1) % this.buffers.mapped.length;
    this.queued++;
    if (this.isStreaming) return;
    yield* this.buffers.streamOn();
    this.isStreaming = true;
  }

  /** Takes back the oldest buffer, and says whether the driver was done with it. */
  *reclaim(): Task<boolean> {
    const result = yield* this.calls.attempt(VIDIOC_DQBUF, 0);
    if (result === -errno.EAGAIN) return false;
    if (result < 0) throw yield* this.buffers.explainDequeue(result);
    this.queued--;
    return true;
  }

  stop(): Task {
    return this.buffers.free();
  }

  private fieldFor({ field }: OutputFrame): number {
    if (this.format.field !== 'alternate') return names.field.value(this.format.field);
    if (field === 'top' || field === 'bottom') return names.field.value(field);
    throw new RangeError(
      `${printable(this.handle.path)} is set to alternate fields, so each frame needs a field of 'top' or 'bottom'.`,
    );
  }
}
