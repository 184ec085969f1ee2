import type { Observable } from 'rxjs';
import type { DeviceEvent, EventOptions } from '../capture/event';
import { events } from '../capture/events';
import { findControl, walkControls } from '../device/control-list';
import { walkMenu } from '../device/control-menu';
import type { ListedControl, MenuItem } from '../device/control-values';
import { getTimings, queryTimings, setTimings } from '../device/signal';
import { getStandard, queryStandards, setStandard } from '../device/standard';
import type { Scoped } from '../device/target';
import type { Handle } from '../runtime/handle';
import type { DvTimings } from '../values/dv-timings';
import type { TvStandard } from '../values/tv-standard';
import { controlMethods, type Controls } from './control-methods';

/** What sub-devices and video nodes share: controls, events, DV timings and TV standards. Every method gives a cold Observable. */
export interface DeviceNode extends Controls {
  /** The path that it was opened by. */
  readonly path: string;
  /** Every control that the device will describe. */
  controls(): Observable<ListedControl>;
  /** The choices of a menu control. */
  controlMenu(control: number | string): Observable<MenuItem>;
  /** Control changes, source changes, ends of stream and frame starts, until you unsubscribe or the device goes. */
  events(options?: EventOptions): Observable<DeviceEvent>;
  /** On an HDMI or other digital video receiver: the signal that it sees. With none, the error's kind is `no-signal`. */
  queryDvTimings(): Observable<DvTimings>;
  /** The signal that a receiver is set to expect. It does not follow the real one by itself. */
  getDvTimings(): Observable<DvTimings>;
  /** Sets a receiver to a signal, which resets its format, and emits what the driver made of it. */
  setDvTimings(timings: DvTimings): Observable<DvTimings>;
  /**
   * On an analogue video input: the standards that its signal may have, the commonest first. Many decoders cannot tell
   * them all apart. With no signal, the error's kind is `no-signal`.
   */
  queryTvStandards(): Observable<TvStandard[]>;
  /** The standard that an analogue input is set to decode, or `undefined` if it is set to none in particular. */
  getTvStandard(): Observable<TvStandard | undefined>;
  /** Sets an analogue input to a standard, which resets its format, and emits what it is then set to. */
  setTvStandard(standard: TvStandard): Observable<TvStandard | undefined>;
}

export function nodeMethods(path: string, scoped: Scoped<{ handle: Handle }>): DeviceNode {
  const { scope, open } = scoped;
  return {
    path,
    ...controlMethods({
      scope,
      *open() {
        return [(yield* open()).handle];
      },
    }),
    controls: () =>
      scope.observe(function* (emit) {
        yield* walkControls((yield* open()).handle, emit);
      }),
    controlMenu: (control) =>
      scope.observe(function* (emit) {
        const { handle } = yield* open();
        yield* walkMenu(handle, yield* findControl(handle, control), emit);
      }),
    events: (options) => events(scoped, options),
    queryDvTimings: () =>
      scope.once(function* () {
        return yield* queryTimings((yield* open()).handle);
      }),
    getDvTimings: () =>
      scope.once(function* () {
        return yield* getTimings((yield* open()).handle);
      }),
    setDvTimings: (timings) =>
      scope.once(function* () {
        const { handle } = yield* open();
        return yield* scope.turns.take({ nodes: [handle.node] }, setTimings(handle, timings));
      }),
    queryTvStandards: () =>
      scope.once(function* () {
        return yield* queryStandards((yield* open()).handle);
      }),
    getTvStandard: () =>
      scope.once(function* () {
        return yield* getStandard((yield* open()).handle);
      }),
    setTvStandard: (standard) =>
      scope.once(function* () {
        const { handle } = yield* open();
        yield* scope.turns.take({ nodes: [handle.node] }, setStandard(handle, standard));
        return yield* getStandard(handle);
      }),
  };
}
