import { constants as c } from '@rx-v4l2/ioctl';
import type { FakeVideoNode } from '../../declare/types';
import { clockOf, isRealTime, refuse, splitTime, versionNumber } from '../driver';
import type { ArgumentOf, Driver, File, Handlers, Host } from '../driver';
import { LoopbackFormats } from './loopback-formats';

/** The module's default `max_buffers`. */
const BUFFERS = 2;

interface Buffer {
  readonly bytes: Uint8Array;
  used: number;
  time: number;
}

interface Opener {
  readonly wake: () => void;
  role?: 'reader' | 'writer';
  /** How many of the frames that were written it has got or passed over. */
  position: number;
  /** Ends the pause after a write, in which it is not ready. */
  endPause?: () => void;
}

/** v4l2loopback 0.12. It is not built on videobuf2: all handles share its buffers, and nobody owns them. */
export class LoopbackDriver implements Driver {
  private readonly formats = new LoopbackFormats();
  private readonly openers = new Set<Opener>();
  private buffers: Buffer[] = [];
  private written = 0;
  /** The index of the buffer that was written, by its place in the stream modulo `BUFFERS`. */
  private readonly order: number[] = [];
  private hasWriter = false;

  constructor(
    private readonly host: Host,
    private readonly spec: FakeVideoNode,
  ) {}

  open(wake: () => void): File {
    const opener: Opener = { wake, position: 0 };
    this.openers.add(opener);
    return {
      handlers: {
        VIDIOC_QUERYCAP: (to) => this.describeSelf(to),
        ...this.formats.handlers((size) => this.allocate(size)),
        ...this.bufferHandlers(opener),
      },
      isReady: (what) => {
        if (what === 'output') return opener.role === 'writer' && !opener.endPause;
        return what === 'frame' && opener.role === 'reader' && this.written > opener.position;
      },
      mmap: (offset, length) => {
        const { bytes } = this.buffers[offset / length] ?? refuse('EINVAL');
        return {
          copy: (start, count) => Buffer.from(bytes.slice(start, start + count).buffer),
          write: (from) => bytes.set(from),
          unmap: () => undefined,
        };
      },
      close: () => this.close(opener),
    };
  }

  private close(opener: Opener): void {
    opener.endPause?.();
    this.openers.delete(opener);
    if (opener.role === 'writer') this.hasWriter = false;
    if (this.openers.size > 0) return;
    this.formats.isFixed = false;
    this.buffers = [];
    this.written = 0;
  }

  private describeSelf(to: ArgumentOf<'VIDIOC_QUERYCAP'>): void {
    const isExclusive = this.spec.loopback?.exclusiveCaps ?? false;
    const capture = !isExclusive || this.formats.isFixed ? c.V4L2_CAP_VIDEO_CAPTURE : 0;
    const output = !isExclusive || !this.hasWriter ? c.V4L2_CAP_VIDEO_OUTPUT : 0;
    Object.assign(to, { driver: 'v4l2 loopback', card: this.spec.name ?? '', bus_info: 'platform:v4l2loopback-000' });
    to.version = versionNumber(this.host.version);
    to.device_caps = c.V4L2_CAP_STREAMING | c.V4L2_CAP_READWRITE | capture | output;
    to.capabilities = (to.device_caps | c.V4L2_CAP_DEVICE_CAPS) >>> 0;
  }

  private allocate(size: number): void {
    const time = clockOf(this.host);
    this.buffers = Array.from({ length: BUFFERS }, () => ({ bytes: new Uint8Array(size), used: size, time }));
  }

  private bufferHandlers(opener: Opener): Handlers {
    const isOutput = ({ type }: { type: number }): boolean => type === c.V4L2_BUF_TYPE_VIDEO_OUTPUT;
    return {
      VIDIOC_REQBUFS: (to) => (to.count = Math.min(to.count, BUFFERS)),
      VIDIOC_QUERYBUF: (to) => this.describe(to, to.index > BUFFERS ? refuse('EINVAL') : to.index % BUFFERS),
      VIDIOC_QBUF: (to) => isOutput(to) && this.publish(opener, to),
      VIDIOC_DQBUF: (to) => this.describe(to, isOutput(to) ? this.indexAt(this.written - 1) : this.nextFor(opener)),
      VIDIOC_STREAMON: (to) => {
        opener.role = isOutput(to) ? 'writer' : 'reader';
        if (!isOutput(to)) return this.formats.isFixed || refuse('EIO');
        this.hasWriter = true;
        return (this.formats.isFixed = this.buffers.length > 0 || refuse('EINVAL'));
      },
      VIDIOC_STREAMOFF: () => undefined,
    };
  }

  private publish(writer: Opener, { index, bytesused }: ArgumentOf<'VIDIOC_QBUF'>): void {
    const buffer = this.buffers[index % BUFFERS] ?? refuse('EINVAL');
    buffer.used = bytesused;
    buffer.time = clockOf(this.host);
    this.order[this.written++ % BUFFERS] = index % BUFFERS;
    this.spec.show?.([buffer.bytes.slice(0, bytesused)], this.formats.format);
    if (isRealTime(this.host)) this.pause(writer);
    for (const { wake } of this.openers) wake();
  }

  /** A real wait gives the event loop a turn, which a writer that never runs out of frames must not be spared. */
  private pause(writer: Opener): void {
    writer.endPause?.();
    const timer = this.host.scheduler.schedule(() => {
      writer.endPause = undefined;
      writer.wake();
    });
    writer.endPause = () => timer.unsubscribe();
  }

  private indexAt(position: number): number {
    return this.order[position % BUFFERS] ?? 0;
  }

  /** A reader that is more than two frames behind skips to the newest. */
  private nextFor(reader: Opener): number {
    if (this.written <= reader.position) refuse('EAGAIN');
    if (this.written > reader.position + 2) reader.position = this.written - 1;
    return this.indexAt(reader.position++);
  }

  private describe(to: ArgumentOf<'VIDIOC_DQBUF'>, index: number): void {
    const { bytes, used = 0, time = 0 } = this.buffers[index] ?? {};
    const length = bytes?.length ?? 0;
    Object.assign(to, { index, length, bytesused: used, sequence: 0, flags: 0 });
    to.m.offset = index * length;
    [to.timestamp.tv_sec, to.timestamp.tv_usec] = splitTime(time, 1e6);
  }
}
