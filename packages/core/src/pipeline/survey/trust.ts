// Tells a pad or a node that refuses a format from one whose trials show nothing. Only the first is worth believing.
import { codeValue, type Code, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { Port } from '../../device/port';
import { hasKind } from '../../errors/kernel-error';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf, sameSize } from '../../values/agreement';
import { listedCodes, tryFormat } from './trial';

/**
 * What a port's trials are worth.
 *
 * - `sound`: they show what it takes.
 * - `lax`: it gives any request back, so they show no limits. It may still pass the format on to its other pads.
 * - `blind`: they fail, are empty, or have one answer for everything.
 */
export type Trust = 'sound' | 'lax' | 'blind';

/** No driver has this code, and no camera this size. */
const ABSURD = { code: '0x9999', width: 20_000, height: 20_000 } as const;
const TINY = { width: 32, height: 32 };

const isSame = (a: Format, b: Pick<Format, 'code' | 'width' | 'height'>): boolean =>
  a.code === b.code && sameSize(a, b);
const isEmpty = (format: Format | undefined): boolean => !format || format.width * format.height === 0;

/** Whether a pad takes a format that cannot exist. */
export function* echoes(port: Port, format: Format): Task<boolean> {
  const answer = yield* tryFormat(port, { ...format, ...ABSURD });
  return answer !== undefined && isSame(answer, ABSURD);
}

/** Whether the only size that a port lists for a format's code is that format's. `undefined` if it lists none. */
export function* listsOnly(port: Port, format: Format): Task<boolean | undefined> {
  const sizes = yield* collect(port.sizes('active'), codeValue(format.code));
  return sizes.length > 0 ? sizes.every((size) => size.type === 'discrete' && sameSize(size, format)) : undefined;
}

/** Whether a port gave its one answer because that is all that it has. */
function* isFixed(port: Port, answer: Format, isOrigin: boolean, otherCode: Code | undefined): Task<boolean> {
  if (otherCode) return false;
  // A source that lists no sizes and keeps its own is simply believed: there is nothing better to assume.
  return (yield* listsOnly(port, answer)) ?? isOrigin;
}

function* findTrust(port: Port, current: Format | undefined, isOrigin: boolean): Task<Trust> {
  if (!current) return 'sound';
  const active = pictureOf(current);
  let answer: Format | undefined;
  try {
    answer = yield* port.setFormat({ ...active, ...ABSURD }, 'try');
  } catch (error) {
    // Its format cannot be set at all, which is a true answer.
    if (hasKind(error, 'unsupported')) return 'sound';
    if (!hasKind(error, 'invalid-argument')) throw error;
  }
  if (answer && isSame(answer, ABSURD)) return 'lax';
  if (!answer || isEmpty(answer)) {
    // Some drivers refuse what they lack. None that works refuses what it has now.
    const code = isEmpty(active) ? ((yield* listedCodes(port, 'active'))[0] ?? active.code) : active.code;
    const own = isEmpty(active) ? { ...active, code, width: 640, height: 480 } : active;
    return isEmpty(yield* tryFormat(port, own)) ? 'blind' : 'sound';
  }
  // A node may answer with the size of the pad before it, which need not be its own.
  if (port.type === 'pad' && !sameSize(answer, active)) return 'sound';
  const small = yield* tryFormat(port, { ...active, ...TINY });
  if (!small || !sameSize(small, answer)) return 'sound';
  const other = (yield* listedCodes(port, 'active')).find((code) => code !== small.code);
  const heedsCode = other !== undefined && (yield* tryFormat(port, { ...active, code: other }))?.code === other;
  return (yield* isFixed(port, small, isOrigin, heedsCode ? undefined : other)) ? 'sound' : 'blind';
}

/** For the pad at which pictures begin, whose active format is given. */
export const trustOfOrigin = (port: Port, active: Format | undefined): Task<Trust> => findTrust(port, active, true);

/** By the open file, so that it lasts as long as one search. */
const known = new WeakMap<Port['handle'], Map<Port['part'], Trust>>();

/**
 * For a sink pad or a video node. The first time, it costs a few trials
 * and overwrites the port's trial state, so most callers ask only when an answer has surprised them.
 */
export function* trustOf(port: Port): Task<Trust> {
  const parts = known.get(port.handle) ?? new Map<Port['part'], Trust>();
  known.set(port.handle, parts);
  const trust = parts.get(port.part) ?? (yield* findTrust(port, yield* ifAccepted(port.getFormat('active')), false));
  parts.set(port.part, trust);
  return trust;
}
