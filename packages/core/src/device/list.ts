import { errno, type Ioctl, type Members, type View } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';

/** No real list is near this long. A driver that passes it is ignoring `index`. */
export const MAX_ENTRIES = 4096;

const END = -errno.EINVAL;

/** How a list ended: after some entries, with EINVAL at index 0, or with ENOTTY there. */
export type ListEnd = 'done' | 'empty' | 'unsupported';

/** One enumeration ioctl with its argument, which serves any number of queries `Q`, one after another. */
export interface List<Q, T> {
  readonly handle: Handle;
  readonly ioctl: Ioctl;
  readonly request: number;
  readonly argument: { readonly bytes: Uint8Array };
  /** A driver may leave anything here, and the next call must send zeroes. */
  readonly reserved: Uint32Array;
  readonly part: string | undefined;
  /** Writes every input, since a driver may have written over them. */
  ask(index: number, query: Q): void;
  /** Gives `undefined` for an entry that means nothing. */
  read(query: Q): T | undefined;
  /** Whether this first entry is the whole list. */
  isWhole?(entry: T): boolean;
  /** What must be done before the driver is asked. */
  prepare?(): Task;
}

/**
 * An argument as 32-bit words, with each member's place among them: quicker than a view, for lists with thousands of
 * entries.
 */
export interface Words<M extends Members> {
  readonly words: Uint32Array;
  readonly at: Readonly<Record<keyof M, number>>;
}

const knownPlaces = new WeakMap<object, object>();

/** Turns a struct's offsets in bytes into places among its 32-bit words. */
export function wordPlaces<Offsets extends Readonly<Record<string, number>>>(offsets: Offsets): Offsets {
  if (!knownPlaces.has(offsets))
    knownPlaces.set(offsets, Object.fromEntries(Object.entries(offsets).map(([member, at]) => [member, at / 4])));
  return knownPlaces.get(offsets) as Offsets;
}

export function defineList<M extends Members, Q, T>(
  handle: Handle,
  ioctl: Ioctl<M>,
  part: string | undefined,
  bind: (argument: View<M>, raw: Words<M>) => Pick<List<Q, T>, 'ask' | 'read' | 'isWhole' | 'prepare'>,
): List<Q, T> {
  const argument = ioctl.struct.create(handle.abi);
  const words = new Uint32Array(argument.bytes.buffer);
  const at = wordPlaces(ioctl.struct.offsets(handle.abi));
  const reserved = words.subarray(at.reserved);
  const { ask, read, isWhole, prepare } = bind(argument, { words, at });
  return { handle, ioctl, request: ioctl.request(handle.abi), argument, reserved, part, ask, read, isWhole, prepare };
}

/** A loop this short is cheaper than `fill`. */
export function zero(words: Uint32Array): void {
  for (let word = 0; word < words.length; word++) words[word] = 0;
}

/** Says how a list ended. Throws if the call failed in another way, or if the list has grown past any real length. */
export function endOf<Q, T>({ handle, ioctl, part }: List<Q, T>, index: number, result: number): ListEnd {
  if (result === END) return index === 0 ? 'empty' : 'done';
  if (result === -errno.ENOTTY && index === 0) return 'unsupported';
  if (result < 0)
    throw handle.error(result, ioctl, { part, ...(result === -errno.ENOTTY && { kind: 'driver-fault' }) });
  const advice = `The driver gave more than ${MAX_ENTRIES} entries, so it is probably ignoring the index. Report that to its authors.`;
  throw handle.error(-errno.EOVERFLOW, ioctl, { part, kind: 'driver-fault', advice });
}

/** Counts up from index 0 until EINVAL. If `visit` gives a task, that runs before the next entry is asked for. */
export function* walk<Q, T>(list: List<Q, T>, query: Q, visit: (entry: T) => Task | void): Task<ListEnd> {
  const { handle, ioctl, request, argument, reserved } = list;
  const { bytes } = argument;
  if (list.prepare) yield* list.prepare();
  for (let index = 0; ; index++) {
    zero(reserved);
    list.ask(index, query);
    const result = handle.isFree ? handle.callNow(request, bytes) : yield* handle.attempt(ioctl, argument);
    if (result < 0 || index === MAX_ENTRIES) return endOf(list, index, result);
    const entry = list.read(query);
    if (entry === undefined) continue;
    const more = visit(entry);
    if (more) yield* more;
    if (index === 0 && list.isWhole?.(entry)) return 'done';
  }
}

/** A whole list. Empty if the driver has none. */
export function* collect<Q, T>(list: List<Q, T>, query: Q): Task<T[]> {
  const entries: T[] = [];
  yield* walk(list, query, (entry) => void entries.push(entry));
  return entries;
}
