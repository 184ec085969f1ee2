import type { Abi } from './layout/abi';

/** Memory that an ioctl's argument points to. */
export interface Attachment {
  /** The offset of the pointer in the memory that holds it. */
  readonly at: number;
  /** What it points to. The call may write here. */
  readonly bytes: Uint8Array;
  /** Pointers inside `bytes`. */
  readonly attachments?: readonly Attachment[];
}

/** A mapped buffer. */
export interface Mapping {
  /** Copies `length` bytes from `start` into memory of their own. If the device fails it, the error has an `errno`. */
  copy(start: number, length: number): Uint8Array;
  /**
   * The driver's own bytes, if they were mapped to be lent and that is possible here. It stays safe to read and write
   * after `unmap`, though what it holds then means nothing. Read it anew for each frame: a program may have detached
   * the last one.
   */
  readonly lent?: ArrayBuffer;
  /** Ends the mapping. */
  unmap(): void;
}

/** A mapped buffer of an output node. */
export interface OutputMapping {
  /** Copies `bytes` to the start of the buffer. If the device fails it, the error has an `errno`. */
  write(bytes: Uint8Array): void;
  /** Ends the mapping. */
  unmap(): void;
}

/** A wait on a descriptor. */
export interface Poller {
  /** Asks for one call of the listener, when the descriptor is ready or has failed. */
  arm(): void;
  /** Ends the wait. The listener is not called again. */
  close(): void;
}

/** A device node, as far as it is known without opening it. */
export interface NodeEntry {
  /** Where it is, such as `/dev/video0`. */
  readonly path: string;
  /** Which API it speaks. `other` is a radio, VBI, SDR or touch node. */
  readonly type: 'video' | 'subdev' | 'media' | 'other';
  /** The major device number. */
  readonly major: number;
  /** The minor device number. */
  readonly minor: number;
  /** The driver's name for it. */
  readonly name: string;
  /** The hardware that it belongs to, as a path under `/sys/devices`. */
  readonly parent: string;
  /** Its place among the nodes of that hardware. */
  readonly index: number;
  /** Differs each time that a node is created at this path. */
  readonly instance: number;
  /** It is known not to be on USB, so a question about a control is answered at once. */
  readonly isLocal?: boolean;
}

/**
 * The one seam between rx-v4l2 and the operating system. A failure is a negative Linux errno, never an exception.
 * A `done` callback may run before the call returns.
 */
export interface Kernel {
  /** How this kernel lays out structs. */
  readonly abi: Abi;
  /** Opens a node for reading and writing, without blocking. Gives the descriptor. */
  open(path: string, done: (fd: number) => void): void;
  /** Closes a descriptor. */
  close(fd: number, done: () => void): void;
  /** Makes an ioctl on the calling thread. The answer replaces the contents of `argument`. */
  ioctl(fd: number, request: number, argument: Uint8Array, attachments?: readonly Attachment[]): number;
  /** Makes an ioctl off the event loop. */
  ioctlAsync(
    fd: number,
    request: number,
    argument: Uint8Array,
    attachments: readonly Attachment[] | undefined,
    done: (result: number) => void,
  ): void;
  /** Maps one plane of a capture buffer. With `lends`, the mapping may offer the bytes themselves as well as copies. */
  mmap(fd: number, offset: number, length: number, lends?: boolean): Mapping | number;
  /** Waits on the event loop for a filled buffer or a pending event. */
  poll(fd: number, what: 'frame' | 'event', listener: () => void): Poller | number;
  /** Maps one plane of an output buffer. `video.write()` needs this and `pollOutput`. */
  mmapOutput?(fd: number, offset: number, length: number): OutputMapping | number;
  /** Waits on the event loop for an output buffer that the driver is done with. */
  pollOutput?(fd: number, listener: () => void): Poller | number;
  /** An unplug ends every wait by itself, as it does since Linux 5.12. Without this, a wait for events also watches. */
  readonly pollEndsAtUnplug?: boolean;
  /** Calls `listener` after some milliseconds, and gives the way to stop. RxJS's `asyncScheduler` stands in if absent. */
  timer?(milliseconds: number, listener: () => void): () => void;
  /** Every V4L2 and media node. */
  nodes(): readonly NodeEntry[];
  /** The node that a path leads to, through any symbolic link. */
  node(path: string): NodeEntry | undefined;
  /** Calls `listener` whenever a node may have come, gone or changed its permissions. Gives the way to stop. */
  watch(listener: () => void): (() => void) | number;
}
