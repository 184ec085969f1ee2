import { constants as c, ioctls, structs, type Ioctl } from '@rx-v4l2/ioctl';
import { wordPlaces } from '../device/list';
import { MAX_PLANES, type NodePort } from '../device/node-port';
import type { CallOptions } from '../runtime/handle';
import type { Task } from '../runtime/task';

export interface PlaneState {
  /** Where to map the plane, and how much. */
  readonly offset: number;
  readonly length: number;
  /** Where the picture starts and ends in the plane. */
  readonly start: number;
  readonly end: number;
}

/** What the driver says of one buffer. */
export interface BufferState {
  readonly index: number;
  readonly flags: number;
  readonly field: number;
  readonly sequence: number;
  readonly timestamp: number;
  readonly planes: readonly PlaneState[];
}

/** What an output buffer has been filled with. */
export interface Filling extends Pick<BufferState, 'flags' | 'field' | 'timestamp'> {
  /** The bytes that are used of each plane. */
  readonly lengths: readonly number[];
}

function planeState(offset: number, length: number, used: number, start: number): PlaneState {
  const end = used < length ? used : length;
  return { offset, length, start: start < end ? start : end, end };
}

/**
 * The ioctls that take a `v4l2_buffer`, for single- and multi-planar nodes alike. Two are made for every frame, so this
 * reads and writes 32-bit words of one argument, and makes no views.
 */
export class BufferCalls {
  private readonly argument: { bytes: Uint8Array };
  private readonly words: Uint32Array;
  /** The places of the members among the words. */
  private readonly at: Readonly<Record<keyof typeof ioctls.VIDIOC_QBUF.struct.members, number>>;
  private readonly microsecondsAt: number;
  private readonly planes: Uint8Array;
  private readonly options: CallOptions;

  constructor(private readonly node: NodePort) {
    const { abi } = node.handle;
    const { struct } = ioctls.VIDIOC_QBUF;
    const view = struct.create(abi);
    this.argument = { bytes: view.bytes };
    this.words = new Uint32Array(view.bytes.buffer);
    this.at = wordPlaces(struct.offsets(abi));
    this.microsecondsAt = this.at.timestamp + struct.members.timestamp.offsets(abi).tv_usec / 4;
    this.planes = new Uint8Array(MAX_PLANES * structs.v4l2_plane.size(abi));
    const attachments = node.info.multiPlanar ? [{ at: view.m.planes, bytes: this.planes }] : undefined;
    this.options = { passesBuffer: true, attachments };
  }

  /** Like `attempt`, but with no task. Gives `undefined`, and makes no call, if the call would have to wait its turn. */
  now(request: number, index: number): number | undefined {
    const { handle } = this.node;
    if (!handle.isFree) return undefined;
    this.prepare(index);
    return handle.callNow(request, this.argument.bytes, this.options.attachments);
  }

  /** Gives 0 or a negative errno. */
  attempt(ioctl: Ioctl, index: number): Task<number> {
    this.prepare(index);
    return this.node.handle.attempt(ioctl, this.argument, this.options);
  }

  /** Queues an output buffer. Gives 0 or a negative errno. */
  queueFilled(index: number, { lengths, field, flags, timestamp }: Filling): Task<number> {
    const { words, at } = this;
    this.prepare(index);
    words[at.field] = field;
    words[at.flags] = flags;
    words[at.timestamp] = Math.floor(timestamp / 1000);
    words[this.microsecondsAt] = Math.floor((timestamp % 1000) * 1000);
    if (this.options.attachments) {
      words[at.length] = lengths.length;
      for (const [plane, length] of lengths.entries())
        structs.v4l2_plane.view(this.node.handle.abi, this.planes, plane).bytesused = length;
    } else {
      words[at.bytesused] = lengths[0] ?? 0;
    }
    return this.node.handle.attempt(ioctls.VIDIOC_QBUF, this.argument, this.options);
  }

  /** The answer to the last call. The seconds count from boot or from 1970, so their low word is all of them. */
  read(): BufferState {
    const { words, at } = this;
    return {
      index: words[at.index] ?? 0,
      flags: words[at.flags] ?? 0,
      field: words[at.field] ?? 0,
      sequence: words[at.sequence] ?? 0,
      timestamp: (words[at.timestamp] ?? 0) * 1000 + (words[this.microsecondsAt] ?? 0) / 1000,
      planes: this.options.attachments
        ? this.readPlanes()
        : [planeState(words[at.m] ?? 0, words[at.length] ?? 0, words[at.bytesused] ?? 0, 0)],
    };
  }

  private readPlanes(): PlaneState[] {
    return Array.from({ length: Math.min(this.words[this.at.length] ?? 0, MAX_PLANES) }, (_, index) => {
      const plane = structs.v4l2_plane.view(this.node.handle.abi, this.planes, index);
      return planeState(plane.m.mem_offset, plane.length, plane.bytesused, plane.data_offset);
    });
  }

  private prepare(index: number): void {
    const { words, at } = this;
    words.fill(0);
    words[at.index] = index;
    words[at.type] = this.node.bufferType;
    words[at.memory] = c.V4L2_MEMORY_MMAP;
    if (!this.options.attachments) return;
    words[at.length] = MAX_PLANES;
    this.planes.fill(0);
  }
}
