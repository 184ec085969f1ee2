import { countFrame, LONG_AGO, writtenAt, type FrameTime, type SinceWrite } from '../automatic/delay';
import type { Range } from '../automatic/gain-law';
import { queryControl } from '../device/control-list';
import type { Control } from '../device/control-values';
import { getControls, setTogether } from '../device/controls';
import { hasKind } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { clamp } from '../values/numbers';
import type { NotAutomatic } from '../values/sensor-state';
import { timeByClockOf } from './clock';

/** A bus may lose one write. A control that fails this often in a row is given up. */
const MOST_FAILURES = 3;
const REFUSALS = ['unsupported', 'invalid-argument', 'read-only', 'permission', 'busy', 'io', 'timeout'] as const;

interface Entry {
  control: Control;
  value: number;
  /** Its value before the last change, which the next few frames still show. */
  earlier: number;
  failures: number;
}

/** Some controls of one node that are written together, and watched for anyone else's changes. */
export class SteeredControls {
  isTakenOver = false;
  private readonly entries = new Map<number, Entry>();
  private wanted: ReadonlyMap<number, number> | undefined;
  // A write takes effect somewhere between these two moments. It is nearly always just after the first, but a busy event
  // loop hears of its end much later. So frames are described by the first, and trusted for steering by the second.
  private sinceSent: SinceWrite = LONG_AGO;
  private sinceDone: SinceWrite = LONG_AGO;
  private lastTimestamp: number | undefined;

  /** `bounding` is a control that others may set freely, and that moves the ranges of the rest. */
  private constructor(private readonly bounding: number | undefined) {}

  /** Those of the controls that the node lacks are left out. */
  static *open(handle: Handle, ids: readonly number[], bounding?: number): Task<SteeredControls> {
    const steered = new SteeredControls(bounding);
    const controls: Control[] = [];
    for (const id of bounding === undefined ? ids : [...ids, bounding]) {
      const control = yield* queryControl(handle, id);
      if (control?.type === 'integer') controls.push(control);
    }
    const values = yield* getControls(handle, controls);
    for (const [index, control] of controls.entries()) {
      const value = Number(values[index] ?? control.default);
      const failures = control.flags.includes('read-only') ? MOST_FAILURES : 0;
      steered.entries.set(control.id, { control, value, earlier: value, failures });
    }
    return steered;
  }

  control(id: number): Control | undefined {
    return this.entries.get(id)?.control;
  }

  value(id: number): number | undefined {
    return this.entries.get(id)?.value;
  }

  /** The value that the latest frame was taken with, for a control whose changes take `delay` frames to show. */
  shown(id: number, delay: number): number | undefined {
    const entry = this.entries.get(id);
    return this.sinceSent.taken >= delay ? entry?.value : entry?.earlier;
  }

  /** Whether the latest frame was taken at least `frames` frames after every change. */
  hasRested(frames: number): boolean {
    return !this.wanted && this.sinceDone.taken >= frames;
  }

  whyNotAutomatic(id: number): NotAutomatic | undefined {
    const entry = this.entries.get(id);
    if (!entry) return undefined;
    if (this.isTakenOver) return 'taken-over';
    return entry.failures >= MOST_FAILURES ? 'refused' : undefined;
  }

  /** What it can be set to. One that is missing or refused stays as it is. */
  range(id: number): Range {
    const entry = this.entries.get(id);
    if (!entry || entry.failures >= MOST_FAILURES) return { min: entry?.value ?? 0, max: entry?.value ?? 0, step: 1 };
    const { min, max, step } = entry.control;
    return { min: Number(min), max: Number(max), step: Number(step) || 1 };
  }

  count(frame: FrameTime): void {
    const previous = this.lastTimestamp ?? -Infinity;
    this.sinceSent = countFrame(this.sinceSent, frame, previous);
    this.sinceDone = countFrame(this.sinceDone, frame, previous);
    this.lastTimestamp = frame.timestamp;
  }

  /** Asks for values, by their controls' ids. The next `exchange` writes them. */
  want(values: readonly (readonly [id: number, value: number])[]): void {
    const allowed = values.filter(([id]) => this.isWritable(id));
    if (allowed.some(([id, value]) => this.value(id) !== value)) this.wanted = new Map(allowed);
  }

  /** Reads the controls, and then writes what is wanted unless someone else has set one. */
  *exchange(handle: Handle): Task {
    const { wanted } = this;
    try {
      yield* this.readBack(handle);
      if (wanted && !this.isTakenOver) yield* this.write(handle, wanted);
    } finally {
      if (this.wanted === wanted) this.wanted = undefined;
    }
  }

  isWritable(id: number): boolean {
    return this.entries.has(id) && !this.whyNotAutomatic(id);
  }

  private *readBack(handle: Handle): Task {
    const entries = [...this.entries.values()];
    const values = yield* getControls(
      handle,
      entries.map(({ control }) => control),
    );
    const now = new Map(entries.map(({ control, value }, index) => [control.id, Number(values[index] ?? value)]));
    if (entries.every(({ control, value }) => now.get(control.id) === value)) return;
    for (const entry of entries) {
      entry.control = (yield* queryControl(handle, entry.control.id)) ?? entry.control;
      const { id, min, max } = entry.control;
      // When a frame gets shorter the driver cuts the exposure, which is nobody's takeover.
      const expected = clamp(entry.value, Number(min), Number(max));
      if (id !== this.bounding && now.get(id) !== expected) this.isTakenOver = true;
    }
    this.beginChange(now);
    this.sinceDone = this.sinceSent;
  }

  private *write(handle: Handle, wanted: ReadonlyMap<number, number>): Task {
    const chosen = new Map<number, number>();
    this.beginChange(wanted);
    try {
      for (const [id, value] of yield* setTogether(handle, wanted)) chosen.set(id, value);
    } catch (error) {
      if (!hasKind(error, ...REFUSALS)) throw error;
      // The error does not always say which control it was about, and the others may have been set or not.
      for (const [id, value] of wanted) yield* this.writeAlone(handle, id, value, chosen);
    }
    for (const [id, value] of wanted) {
      const entry = this.entries.get(id);
      if (!entry) continue;
      entry.value = chosen.get(id) ?? entry.earlier;
      if (value !== entry.earlier) entry.failures = entry.value === entry.earlier ? entry.failures + 1 : 0;
    }
    this.sinceDone = this.startCounting();
  }

  private *writeAlone(handle: Handle, id: number, value: number, chosen: Map<number, number>): Task {
    try {
      chosen.set(id, (yield* setTogether(handle, new Map([[id, value]]))).get(id) ?? value);
    } catch (error) {
      if (!hasKind(error, ...REFUSALS)) throw error;
      const entry = this.entries.get(id);
      if (entry && !hasKind(error, 'io', 'busy', 'timeout')) entry.failures = MOST_FAILURES;
    }
  }

  private beginChange(values: ReadonlyMap<number, number>): void {
    for (const [id, entry] of this.entries) {
      entry.earlier = entry.value;
      entry.value = values.get(id) ?? entry.value;
    }
    this.sinceSent = this.startCounting();
  }

  /** Before the first frame nothing is on its way, so a change shows at once. */
  private startCounting(): SinceWrite {
    return this.lastTimestamp === undefined ? LONG_AGO : writtenAt(timeByClockOf(this.lastTimestamp));
  }
}
