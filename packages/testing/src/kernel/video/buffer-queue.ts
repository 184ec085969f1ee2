import type { Format, Fraction } from '@rx-v4l2/core';
import { constants as c, structs, type Attachment, type Mapping } from '@rx-v4l2/ioctl';
import { interval, Subscription } from 'rxjs';
import type { FakeVideoNode } from '../../declare/types';
import { attached, refuse, timeOf, type ArgumentOf, type Handlers, type Host } from '../driver';
import { paintBars } from './pixels';

const MAX_BUFFERS = 32;
const PAGE = 4096;

interface Buffer {
  readonly index: number;
  readonly planes: readonly Uint8Array[];
  filled?: { sequence: number; flags: number; time: [number, number] };
}

export interface Producer {
  readonly spec: FakeVideoNode;
  readonly bufferType: number;
  format(): Format;
  interval(): Fraction | undefined;
  /** Validates and starts the pipeline before the node, and gives the way to stop it. */
  startPipeline(): () => void;
  frameStarts(sequence: number): void;
}

/** A capture node's buffers, as videobuf2 keeps them. The handle that asked for them owns them. */
export class BufferQueue {
  private buffers: Buffer[] = [];
  private empty: Buffer[] = [];
  private done: Buffer[] = [];
  private owner: { wake: () => void } | undefined;
  private stream: Subscription | undefined;
  private hasEnded = false;

  constructor(
    private readonly host: Host,
    private readonly producer: Producer,
  ) {}

  get isBusy(): boolean {
    return this.buffers.length > 0;
  }

  get isStreaming(): boolean {
    return this.stream !== undefined;
  }

  /** A queue that is not streaming polls as failed, which also wakes the poller. */
  get isReady(): boolean {
    return this.done.length > 0 || this.hasEnded || !this.stream;
  }

  release(file = this.owner): void {
    if (file !== this.owner) return;
    this.stop();
    [this.buffers, this.owner] = [[], undefined];
  }

  mmap(offset: number, length: number): Mapping {
    const bytes = this.buffers[Math.floor(offset / PAGE / 8)]?.planes[(offset / PAGE) % 8];
    if (!bytes || length > bytes.length) refuse('EINVAL');
    return { copy: (start, count) => Buffer.from(bytes.subarray(start, start + count)), unmap: () => undefined };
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
          planes: planes.map(({ sizeImage }) => new Uint8Array(sizeImage)),
        }));
        this.owner = to.count ? file : undefined;
      },
      VIDIOC_QUERYBUF: (to, attachments) => {
        check(to, false);
        this.describe(to, attachments, this.buffers[to.index] ?? refuse('EINVAL'));
      },
      VIDIOC_QBUF: (to) => {
        check(to);
        const buffer = this.buffers[to.index] ?? refuse('EINVAL');
        if (this.empty.includes(buffer) || this.done.includes(buffer)) refuse('EINVAL');
        this.empty.push(buffer);
      },
      VIDIOC_DQBUF: (to, attachments) => {
        check(to);
        if (!this.stream) refuse('EINVAL');
        this.describe(to, attachments, this.done.shift() ?? refuse(this.hasEnded ? 'EPIPE' : 'EAGAIN'));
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
    let sequence = 0;
    const ticks = (producer.spec.clock ?? interval(period, host.scheduler)).subscribe({
      next: (tick) => this.fill(sequence++, tick === 'error'),
      complete: () => {
        this.hasEnded = true;
        this.owner?.wake();
      },
    });
    stream.add(ticks);
  }

  private stop(): void {
    this.stream?.unsubscribe();
    [this.stream, this.empty, this.done, this.hasEnded] = [undefined, [], [], false];
  }

  /** With no empty buffer the frame is lost, but still counted. */
  private fill(sequence: number, isDamaged: boolean): void {
    this.producer.frameStarts(sequence);
    const buffer = this.empty.shift();
    if (!buffer) return;
    (this.producer.spec.paint ?? paintBars)(buffer.planes, this.producer.format(), sequence);
    buffer.filled = { sequence, flags: isDamaged ? c.V4L2_BUF_FLAG_ERROR : 0, time: timeOf(this.host, 1e6) };
    this.done.push(buffer);
    this.owner?.wake();
  }

  private describe(
    to: ArgumentOf<'VIDIOC_DQBUF'>,
    attachments: readonly Attachment[],
    { index, planes, filled }: Buffer,
  ): void {
    Object.assign(to, { index, sequence: filled?.sequence ?? 0, flags: filled?.flags ?? 0 });
    [to.timestamp.tv_sec, to.timestamp.tv_usec] = filled?.time ?? [0, 0];
    const isMultiPlanar = to.type === c.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
    if (isMultiPlanar && to.length < planes.length) refuse('EINVAL');
    planes.forEach(({ length }, plane) => {
      const offset = (index * 8 + plane) * PAGE;
      const view = isMultiPlanar
        ? structs.v4l2_plane.view(this.host.abi, attached(attachments, to.m.planes).bytes, plane)
        : to;
      Object.assign(view, { length, bytesused: filled ? length : 0 });
      if ('mem_offset' in view.m) view.m.mem_offset = offset;
      else view.m.offset = offset;
    });
    if (isMultiPlanar) to.length = planes.length;
  }
}
