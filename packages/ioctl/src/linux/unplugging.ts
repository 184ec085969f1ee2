// A USB request fails as soon as the cable is out, with the errnos of any bad transfer. The node goes only when the hub
// has noticed, a moment later. So such a failure waits for that moment, to be reported as what it is.
import { fstatSync } from 'node:fs';
import { errno } from '../generated/errno';
import { mayBeOnUsb } from './sysfs';

const { EIO, EPROTO, EILSEQ, ETIME, EPIPE, ESHUTDOWN, ECONNRESET, ENOENT, EHOSTUNREACH } = errno;
const failedTransfers: readonly number[] = [
  EIO,
  EPROTO,
  EILSEQ,
  ETIME,
  EPIPE,
  ESHUTDOWN,
  ECONNRESET,
  EHOSTUNREACH,
  ENOENT,
];
/** A hub reports its ports every 256 ms at the slowest. */
const PATIENCE_MS = 300;
const PAUSE_MS = 15;

export function mayBeUnplugging(fd: number, result: number): boolean {
  try {
    return failedTransfers.includes(-result) && mayBeOnUsb(fstatSync(fd));
  } catch {
    return false;
  }
}

/** Gives ENODEV if `ask` finds the device gone in time, and otherwise `result`. */
export function settle(
  result: number,
  ask: (answer: (isGone: boolean) => void) => void,
  done: (result: number) => void,
  deadline = performance.now() + PATIENCE_MS,
): void {
  const isLast = performance.now() >= deadline;
  ask((isGone) => {
    if (isGone || isLast) done(isGone ? -errno.ENODEV : result);
    else setTimeout(() => settle(result, ask, done, deadline), PAUSE_MS);
  });
}
