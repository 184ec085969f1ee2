import type { Format, Fraction } from '@rx-v4l2/core';
import { constants as c, names, structs, type Attachment, type Mapping, type OutputMapping } from '@rx-v4l2/ioctl';
import { interval, Subscription } from 'rxjs';
import type { FakeCapture, FakeVideoNode } from '../../declare/types';
import { attached, clockOf, isRealTime, refuse, splitTime, type ArgumentOf, type Handlers, type Host } from '../driver';
import { isCompressed } from './pixels';

const MAX_BUFFERS = 32;
const PAGE = 4096;

interface Buffer {
  readonly index: number;
  readonly sizes: readonly number[];
  planes: readonly Uint8Array[];
  filled?: { sequence: number; flags: number; time: [number, number]; lengths: number[] };
}

export interface Producer {
  readonly spec: FakeVideoNode;
  readonly bufferType: number;
  readonly paint: NonNullable<FakeVideoNode['paint']>;
  format(): Format;
  interval(): Fraction | undefined;
  /** Validates and starts the pipeline before the node, and gives the way to stop it. */
  startPipeline(): () => void;
  /** The node has started, but the sensor has not. */
  isOnHold(): boolean;
  frameStarts(sequence: number): void;
  readonly control: FakeCapture['control'];
}

/** A node's buffers, as videobuf2 keeps them. The handle that asked for them owns them. */
export class BufferQueue {
  private buffers: Buffer[] = [];
  /** Those that the driver has: empty ones on a capture node, and filled ones on an output. */
  private queued: Buffer[] = [];
  private done: Buffer[] = [];
  private owner: { wake: () => void } | undefined;
  private stream: Subscription | undefined;
  /** `marking` lasts from the end of the clock until a buffer has been marked as the last. */
  private ending: 'marking' | 'ended' | undefined;
  private onScreen: Buffer | undefined;
  private sequence = 0;
  private began = 0;
  private capture: { time: number; readonly control: FakeCapture['control'] };
  /** Makes the frames that were due while the event loop was held up, and says whether there were any. */
  private catchUp: (() => boolean) | undefined;
  /** A real wait gives the event loop a turn, which a subscriber that is always behind must not be spared. */
  private isResting = false;

  constructor(
    private readonly host: Host,
    private readonly producer: Producer,
  ) {
    this.capture = { time: 0, control: producer.control };
  }

  get isBusy(): boolean {
    return this.buffers.length > 0;
  }

  private get isOutput(): boolean {
    return this.producer.spec.role === 'output';
  }

  get isStreaming(): boolean {
    return this.stream !== undefined;
  }

  /** A queue that is not streaming polls as failed, which also wakes the poller. */
  isReadyFor(what: 'frame' | 'output'): boolean {
    if (this.isOutput !== (what === 'output')) return false;
    return (this.done.length > 0 && !this.isResting) || this.ending === 'ended' || !this.stream;
  }

  release(file = this.owner): void {
    if (file !== this.owner) return;
    this.stop();
    [this.buffers, this.owner] = [[], undefined];
  }

  /** Makes a handle the owner, as setting a webcam does. */
  claim(file: { wake: () => void }): void {
    if (this.owner && this.owner !== file) refuse('EBUSY');
    this.owner = file;
  }

  mmap(offset: number, length: number): Mapping & OutputMapping {
    const buffer = this.buffers[Math.floor(offset / PAGE / 8)];
    const bytes = (): Uint8Array => buffer?.planes[(offset / PAGE) % 8] ?? refuse('EINVAL');
    if (length > bytes().length) refuse('EINVAL');
    return {
      copy: (start, count) => Buffer.from(bytes().slice(start, start + count).buffer),
      get lent() {
        return bytes().buffer as ArrayBuffer;
      },
      write: (from) => bytes().set(from),
      unmap: () => undefined,
    };
  }

  handlers(file: { wake: () => void }): Handlers {
    const check = ({ type }: { type: number }, needsOwner = true): void => {
      if (type !== this.producer.bufferType) refuse('EINVAL');
      if (needsOwner && this.owner && this.owner !== file) refuse('EBUSY');
    };
    return {
      VIDIOC_REQBUFS: (to) => {
        check(to);
        if (to.memory !== c.V4L2_MEMORY_MMAP) refuse('EINVAL');
        if (this.stream) refuse('EBUSY');
        this.release();
        const { planes = [] } = to.count ? this.producer.format() : {};
        to.count = Math.min(to.count, MAX_BUFFERS);
        this.buffers = Array.from({ length: to.count }, (_, index) => ({
          index,
          sizes: planes.map(({ sizeImage }) => sizeImage),
          planes: planes.map(({ sizeImage }) => new Uint8Array(sizeImage)),
        }));
        this.owner = to.count ? file : undefined;
      },
      VIDIOC_QUERYBUF: (to, attachments) => {
        check(to, false);
        this.describe(to, attachments, this.buffers[to.index] ?? refuse('EINVAL'));
      },
      VIDIOC_QBUF: (to, attachments) => {
        check(to);
        const buffer = this.buffers[to.index] ?? refuse('EINVAL');
        if (this.queued.includes(buffer) || this.done.includes(buffer)) refuse('EINVAL');
        if (this.isOutput) this.accept(buffer, to, attachments);
        // A subscriber may have detached a plane that it was lent. A real driver's memory outlives that.
        buffer.planes = buffer.planes.map((plane, at) =>
          plane.length > 0 ? plane : new Uint8Array(buffer.sizes[at] ?? 0),
        );
        this.rest();
        this.queued.push(buffer);
        if (this.ending === 'marking') this.markLast();
      },
      VIDIOC_DQBUF: (to, attachments) => {
        check(to);
        if (!this.stream) refuse('EINVAL');
        this.rest();
        this.describe(to, attachments, this.done.shift() ?? refuse(this.ending === 'ended' ? 'EPIPE' : 'EAGAIN'));
      },
      VIDIOC_STREAMON: (to) => {
        check(to);
        if (!this.isBusy) refuse('EINVAL');
        if (!this.stream) this.start();
      },
      VIDIOC_STREAMOFF: (to) => {
        check(to);
        this.stop();
      },
    };
  }

  private start(): void {
    const { producer, host } = this;
    const stream = (this.stream = new Subscription());
    try {
      stream.add(producer.startPipeline());
    } catch (error) {
      this.stream = undefined;
      throw error;
    }
    const { numerator = 0, denominator = 0 } = producer.interval() ?? {};
    const period = Math.max(Math.round((1000 * numerator) / denominator || 33), 1);
    const { clock } = producer.spec;
    const began = clockOf(host);
    this.sequence = 0;
    this.began = began;
    this.capture = { time: 0, control: producer.control };
    const catchUp = (): boolean => {
      const from = this.sequence;
      const due = isRealTime(host) ? Math.floor((clockOf(host) - began) / period) : 0;
      while (this.sequence < due) this.fill(began + (this.sequence + 1) * period, false);
      return this.sequence > from;
    };
    this.catchUp = clock ? undefined : catchUp;
    const ticks = (clock ?? interval(period, host.scheduler)).subscribe({
      next: (tick) => {
        const isAhead = isRealTime(host) && clockOf(host) - began < (this.sequence + 0.5) * period;
        if (clock || !(catchUp() || isAhead)) this.fill(clockOf(host), tick === 'error');
        this.owner?.wake();
      },
      complete: () => {
        if (this.isOutput) return;
        this.ending = 'marking';
        this.markLast();
      },
    });
    stream.add(ticks);
  }

  private rest(): void {
    if (!this.catchUp?.() || this.isResting) return;
    this.isResting = true;
    this.stream?.add(
      this.host.scheduler.schedule(() => {
        this.isResting = false;
        this.owner?.wake();
      }),
    );
  }

  private stop(): void {
    this.stream?.unsubscribe();
    [this.stream, this.queued, this.done, this.ending] = [undefined, [], [], undefined];
    [this.catchUp, this.isResting] = [undefined, false];
    this.onScreen = undefined;
  }

  private markLast(): void {
    const buffer = this.queued.shift();
    if (!buffer) return;
    const time = splitTime(clockOf(this.host), 1e6);
    buffer.filled = { sequence: this.sequence, flags: c.V4L2_BUF_FLAG_LAST, time, lengths: [] };
    this.done.push(buffer);
    this.ending = 'ended';
    this.owner?.wake();
  }

  /** Takes note of how much of an output buffer is used. Too little for an uncompressed picture is refused. */
  private accept(buffer: Buffer, to: ArgumentOf<'VIDIOC_QBUF'>, attachments: readonly Attachment[]): void {
    const isMultiPlanar = to.type === c.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
    if (isMultiPlanar && to.length < buffer.sizes.length) refuse('EINVAL');
    if (names.field.name(to.field) === 'alternate') refuse('EINVAL');
    const lengths = buffer.sizes.map((size, plane) => {
      const { bytesused } = isMultiPlanar
        ? structs.v4l2_plane.view(this.host.abi, attached(attachments, to.m.planes).bytes, plane)
        : to;
      const used = bytesused || size;
      return used === size || (used < size && isCompressed(this.producer.format().code)) ? used : refuse('EINVAL');
    });
    buffer.filled = { sequence: 0, flags: 0, time: [0, 0], lengths };
  }

  /** Shows the oldest frame that has not been shown. The one before it is then done with. */
  private show(sequence: number, time: number): void {
    if (this.queued.length > 1 && this.queued[0] === this.onScreen) this.done.push(...this.queued.splice(0, 1));
    const [buffer] = this.queued;
    if (!buffer?.filled || buffer === this.onScreen) return;
    this.onScreen = buffer;
    const { lengths } = Object.assign(buffer.filled, { sequence, time: splitTime(time, 1e6) });
    const planes = buffer.planes.map((plane, index) => plane.slice(0, lengths[index]));
    this.producer.spec.show?.(planes, this.producer.format());
  }

  /** With no empty buffer the frame is lost, but still counted. */
  private fill(time: number, isDamaged: boolean): void {
    const sequence = this.sequence++;
    if (this.isOutput) return this.show(sequence, time);
    if (this.producer.isOnHold()) return;
    this.producer.frameStarts(sequence);
    const buffer = this.queued.shift();
    if (!buffer) return;
    const lengths = buffer.planes.map(({ length }) => length);
    const setLength = (bytes: number, plane = 0): void => {
      const room = buffer.planes[plane]?.length;
      if (room === undefined || !Number.isInteger(bytes) || bytes < 0 || bytes > room)
        throw new RangeError(`Plane ${plane} has room for ${room ?? 0} bytes, so it cannot be ${bytes} long`);
      lengths[plane] = bytes;
    };
    this.capture.time = time - this.began;
    this.producer.paint(buffer.planes, this.producer.format(), sequence, setLength, this.capture);
    buffer.filled = { sequence, flags: isDamaged ? c.V4L2_BUF_FLAG_ERROR : 0, time: splitTime(time, 1e6), lengths };
    this.done.push(buffer);
  }

  private describe(
    to: ArgumentOf<'VIDIOC_DQBUF'>,
    attachments: readonly Attachment[],
    { index, planes, filled }: Buffer,
  ): void {
    Object.assign(to, { index, sequence: filled?.sequence ?? 0, flags: filled?.flags ?? 0 });
    [to.timestamp.tv_sec, to.timestamp.tv_usec] = filled?.time ?? [0, 0];
    const isMultiPlanar =
      to.type === c.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE || to.type === c.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;
    if (isMultiPlanar && to.length < planes.length) refuse('EINVAL');
    planes.forEach(({ length }, plane) => {
      const offset = (index * 8 + plane) * PAGE;
      const view = isMultiPlanar
        ? structs.v4l2_plane.view(this.host.abi, attached(attachments, to.m.planes).bytes, plane)
        : to;
      Object.assign(view, { length, bytesused: filled?.lengths[plane] ?? 0 });
      if ('mem_offset' in view.m) view.m.mem_offset = offset;
      else view.m.offset = offset;
    });
    if (isMultiPlanar) to.length = planes.length;
  }
}
