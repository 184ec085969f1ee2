import { errno, type Ioctl, type Members, type View } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';

/** No real list is near this long. A driver that passes it is ignoring `index`. */
const MAX_ENTRIES = 4096;

/** How a list ended: after some entries, with EINVAL at index 0, or with ENOTTY there. */
export type ListEnd = 'done' | 'empty' | 'unsupported';

/** One enumeration ioctl with its argument, which serves any number of queries `Q`, one after another. */
export interface List<Q, T> {
  readonly handle: Handle;
  readonly ioctl: Ioctl;
  readonly argument: { readonly bytes: Uint8Array };
  readonly words: Uint32Array;
  readonly part: string | undefined;
  ask(index: number, query: Q): void;
  /** Gives `undefined` for an entry that means nothing. */
  read(query: Q): T | undefined;
  /** Whether this first entry is the whole list. */
  isWhole?(entry: T): boolean;
}

export function defineList<M extends Members, Q, T>(
  handle: Handle,
  ioctl: Ioctl<M>,
  part: string | undefined,
  bind: (argument: View<M>) => Pick<List<Q, T>, 'ask' | 'read' | 'isWhole'>,
): List<Q, T> {
  const argument = ioctl.struct.create(handle.abi);
  const { ask, read, isWhole } = bind(argument);
  return { handle, ioctl, argument, words: new Uint32Array(argument.bytes.buffer), part, ask, read, isWhole };
}

/** Counts up from index 0 until EINVAL. If `visit` gives a task, that runs before the next entry is asked for. */
export function* walk<Q, T>(list: List<Q, T>, query: Q, visit: (entry: T) => Task | void): Task<ListEnd> {
  const { handle, ioctl, argument, words, part } = list;
  const request = ioctl.request(handle.abi);
  const { bytes } = argument;
  for (let index = 0; ; index++) {
    // A loop this short is cheaper than `fill`.
    for (let word = 0; word < words.length; word++) words[word] = 0;
    list.ask(index, query);
    const result = handle.isFree ? handle.callNow(request, bytes) : yield* handle.attempt(ioctl, argument);
    if (result < 0) {
      if (result === -errno.EINVAL) return index === 0 ? 'empty' : 'done';
      if (result === -errno.ENOTTY && index === 0) return 'unsupported';
      throw handle.error(result, ioctl, { part, ...(result === -errno.ENOTTY && { kind: 'driver-fault' }) });
    }
    if (index === MAX_ENTRIES) {
      const advice = `The driver gave more than ${MAX_ENTRIES} entries, so it is probably ignoring the index. Report it.`;
      throw handle.error(-errno.EOVERFLOW, ioctl, { part, kind: 'driver-fault', advice });
    }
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
