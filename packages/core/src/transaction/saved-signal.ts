// An input and its timings or TV standard decide which formats there are, so they are put back before anything else.
import { getInputIndex, setInputIndex } from '../device/inputs';
import type { Port } from '../device/port';
import { getTimings, setTimings } from '../device/signal';
import { getStandardBits, setStandardBits } from '../device/standard';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { showTimings } from '../values/dv-timings';
import { standardsIn } from '../values/tv-standard';
import type { Saved } from './rollback';
import { saveProperty } from './saved-state';

export function saveInput(port: Port): Task<Saved[]> {
  const { handle } = port;
  return saveProperty({
    name: `the input of ${handle.path}`,
    node: handle.node,
    read: () => getInputIndex(handle),
    write: (index) => setInputIndex(port, index),
    show: String,
  });
}

/**
 * Saves the DV timings or the TV standard, whichever there is. Each input of a video node has its own, which can be read
 * and set only while it is selected.
 */
export function* saveSignal(handle: Handle): Task<Saved[]> {
  const input = yield* ifAccepted(getInputIndex(handle));
  const timings = yield* saveProperty({
    name: `the DV timings of ${handle.path}`,
    node: handle.node,
    read: () => getTimings(handle),
    write: (timings) => setTimings(handle, timings),
    show: showTimings,
  });
  const standard = yield* saveProperty({
    name: `the TV standard of ${handle.path}`,
    node: handle.node,
    read: () => getStandardBits(handle),
    write: (bits) => setStandardBits(handle, bits),
    show: (bits) => standardsIn(bits).join(' or ') || 'not set',
  });
  return [...timings, ...standard].map((saved) => ({
    ...saved,
    *holds() {
      return (yield* ifAccepted(getInputIndex(handle))) !== input || (yield* saved.holds());
    },
  }));
}
