import type { Observable } from 'rxjs';
import type { Frame } from '../capture/frame';
import { show } from '../values/arguments';

/**
 * A frame for an output node. A captured {@link Frame} is one. With a `format`, its code and size must be the node's,
 * and its lines are moved to the node's line length. Without one, its bytes must already lie as the node's format says.
 */
export interface OutputFrame extends Partial<Pick<Frame, 'format' | 'error' | 'keyframe' | 'field'>> {
  /** The data of each plane in memory. Most formats have one. */
  readonly planes: readonly Uint8Array[];
}

/** What `write()` takes. Bare bytes are a frame of one plane. A frame's bytes may be reused once it has been given. */
export type OutputSource =
  Observable<OutputFrame | Uint8Array> | Iterable<OutputFrame | Uint8Array> | AsyncIterable<OutputFrame | Uint8Array>;

/** How to write. */
export interface WriteOptions {
  /** How many buffers to ask the driver for; 4 unless given. More ride out longer stalls, but add to the delay. */
  readonly buffers?: number;
  /** Milliseconds that the driver may keep every buffer, before an error of the kind `timeout`; ten seconds unless given. */
  readonly timeout?: number;
}

/** A frame that the driver has taken. */
export interface WrittenFrame {
  /** Its place among the source's frames, from 0. */
  readonly sequence: number;
  /** How many frames were left out since the one before: they came too fast, were damaged, or needed one that was. */
  readonly dropped: number;
}

// `instanceof` would refuse an array from another realm, such as a test runner's.
export const isBytes = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && (value as Partial<Uint8Array>).BYTES_PER_ELEMENT === 1;

export function readOutputFrame(value: unknown): OutputFrame {
  if (isBytes(value)) return { planes: [value] };
  const planes = (value as Partial<OutputFrame> | null | undefined)?.planes;
  if (Array.isArray(planes) && planes.every(isBytes)) return value as OutputFrame;
  throw new TypeError(`write() takes a Uint8Array, or a frame whose planes are Uint8Arrays, not ${show(value)}`);
}
