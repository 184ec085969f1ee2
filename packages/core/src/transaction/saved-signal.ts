// An input and its timings decide which formats there are, so they are put back before anything else.
import { getInputIndex, setInputIndex } from '../device/inputs';
import type { Port } from '../device/port';
import { getTimings, setTimings } from '../device/signal';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { showTimings } from '../values/dv-timings';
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

/** Each input of a video node has timings of its own, which can be read and set only while it is selected. */
export function* saveTimings(handle: Handle): Task<Saved[]> {
  const input = yield* ifAccepted(getInputIndex(handle));
  const saved = yield* saveProperty({
    name: `the DV timings of ${handle.path}`,
    node: handle.node,
    read: () => getTimings(handle),
    write: (timings) => setTimings(handle, timings),
    show: showTimings,
  });
  return saved.map((timings) => ({
    ...timings,
    *holds() {
      return (yield* ifAccepted(getInputIndex(handle))) !== input || (yield* timings.holds());
    },
  }));
}
