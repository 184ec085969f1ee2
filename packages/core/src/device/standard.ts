// An analogue video decoder is like a digital receiver (see signal.ts): a *query* says what may be on the cable, and the
// driver never changes the standard that it decodes by itself.
import { errno, ioctls } from '@rx-v4l2/ioctl';
import { hasKind } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { oneOf } from '../values/arguments';
import { likeliest, standardBits, standardsIn, TV_STANDARDS, type TvStandard } from '../values/tv-standard';

const { VIDIOC_QUERYSTD: QUERY, VIDIOC_G_STD: GET, VIDIOC_S_STD: SET } = ioctls;

function* exchange(handle: Handle, ioctl: typeof GET, bits = 0): Task<number> {
  const argument = ioctl.struct.create(handle.abi);
  argument.id = BigInt(bits);
  const result = yield* handle.attempt(ioctl, argument, { slow: ioctl !== GET });
  if (result === 0) return Number(BigInt.asUintN(32, argument.id));
  const advice = 'The selected input is not an analogue video input.';
  throw handle.error(result, ioctl, result === -errno.ENODATA ? { kind: 'unsupported', advice } : {});
}

/** The exact variants that a decoder is set to, for putting them back. */
export const getStandardBits = (handle: Handle): Task<number> => exchange(handle, GET);

export const setStandardBits = (handle: Handle, bits: number): Task<number> => exchange(handle, SET, bits);

export function* getStandard(handle: Handle): Task<TvStandard | undefined> {
  return likeliest(standardsIn(yield* getStandardBits(handle)));
}

/** The driver then resets the format and the rectangles to suit the standard. */
export function* setStandard(handle: Handle, standard: TvStandard): Task {
  yield* setStandardBits(handle, standardBits[oneOf('A TV standard', standard, TV_STANDARDS)]);
}

/** What the signal may be, the commonest first. No signal is an error. */
export function* queryStandards(handle: Handle): Task<TvStandard[]> {
  const standards = standardsIn(yield* exchange(handle, QUERY));
  if (standards.length > 0) return standards;
  const advice = 'There is no signal. Check the cable and the source, and which input is selected.';
  throw handle.error(-errno.ENOLINK, QUERY, { kind: 'no-signal', advice });
}

/**
 * The standard that the signal calls for, where `expected` does not suit it. No signal is no error here: a decoder sends
 * a blank picture then, and some report none whatever they see. Others cannot look while they stream.
 */
export function* otherStandardSeen(handle: Handle, expected: TvStandard | undefined): Task<TvStandard | undefined> {
  try {
    const seen = (yield* ifAccepted(queryStandards(handle))) ?? [];
    return expected && seen.includes(expected) ? undefined : likeliest(seen);
  } catch (error) {
    if (hasKind(error, 'no-signal', 'busy')) return undefined;
    throw error;
  }
}

/** The standard to capture with, or `undefined` if the device is no decoder. */
export function* standardFor(handle: Handle): Task<TvStandard | undefined> {
  const bits = yield* ifAccepted(getStandardBits(handle));
  if (bits === undefined) return undefined;
  const current = likeliest(standardsIn(bits));
  return (yield* otherStandardSeen(handle, current)) ?? current;
}
