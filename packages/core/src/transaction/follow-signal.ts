import { getInputIndex, setInputIndex } from '../device/inputs';
import { NodePort } from '../device/node-port';
import type { Port } from '../device/port';
import { getTimings, queryTimings, setTimings } from '../device/signal';
import { getStandard, setStandard, standardFor } from '../device/standard';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { sizeOf } from '../values/agreement';
import { sameTimings, type DvTimings } from '../values/dv-timings';
import { frameOfStandard, type TvStandard } from '../values/tv-standard';
import type { Size } from '../values/types';
import { rollBack, type Saved } from './rollback';
import { saveInput, saveSignal } from './saved-signal';
import { saveAround } from './saved-state';
import { withUndo } from './undo';

/** What a receiver's signal is, or `undefined` if the device is no receiver. No signal is an error. */
export function* signalAt(port: Port): Task<DvTimings | undefined> {
  if (port instanceof NodePort && port.queue === 'output') return undefined;
  // Only a receiver can give its current timings, and that is quick. Measuring the signal waits for the hardware, so it
  // is done only then.
  return (yield* ifAccepted(getTimings(port.handle))) && (yield* ifAccepted(queryTimings(port.handle)));
}

/** What an input receives. A camera has neither. */
export interface Reception {
  readonly signal?: DvTimings;
  readonly standard?: TvStandard;
}

export function* receptionAt(port: Port): Task<Reception> {
  if (port instanceof NodePort && port.queue === 'output') return {};
  const signal = yield* signalAt(port);
  return signal ? { signal } : { standard: yield* standardFor(port.handle) };
}

/** The size of the whole frames that arrive. */
export function sizeReceived({ signal, standard }: Reception): Size | undefined {
  return signal ? sizeOf(signal) : standard && frameOfStandard(standard);
}

function* selectInputAndSignal(port: Port, input: number | undefined, saved: Saved[]): Task<Reception> {
  const { handle } = port;
  if (input !== undefined && input !== (yield* getInputIndex(handle))) {
    saved.push(...(yield* saveInput(port)), ...(yield* saveAround(port)));
    yield* setInputIndex(port, input);
  }
  function* change(set: Task<unknown>): Task {
    if (saved.length === 0) saved.push(...(yield* saveAround(port)));
    saved.unshift(...(yield* saveSignal(handle)));
    yield* set;
  }
  const { signal, standard } = yield* receptionAt(port);
  if (signal && !sameTimings(signal, yield* getTimings(handle))) yield* change(setTimings(handle, signal));
  if (standard && standard !== (yield* getStandard(handle))) yield* change(setStandard(handle, standard));
  return { signal, standard };
}

/**
 * Runs `work` with a video node's input selected, and with a receiver or a decoder set to the signal that it sees.
 * Both decide which formats are on offer, and V4L2 has no way to only try either. So they are changed for real, and put
 * back at the end unless `work` has called `keep`.
 */
export function* followingSignal<T>(
  port: Port,
  input: number | undefined,
  work: (reception: Reception, keep: () => void) => Task<T>,
): Task<T> {
  const { scope } = port.handle;
  const saved: Saved[] = [];
  let isKept = false;
  function keep(): void {
    isKept = true;
  }
  return yield* withUndo(scope, {
    *work() {
      const reception = yield* scope.turns.take(port.claim, selectInputAndSignal(port, input, saved));
      return yield* work(reception, keep);
    },
    *undo() {
      if (isKept || saved.length === 0) return [];
      return yield* scope.turns.take(port.claim, rollBack(saved));
    },
    explain: () => new Error("The device's input, DV timings or TV standard had to be changed to see what it offers."),
  });
}
