import { codeValue, type Code } from '@rx-v4l2/ioctl';
import { endOf, MAX_ENTRIES, zero, type List } from '../device/list';
import type { IntervalQuery } from '../device/port';
import type { Task } from '../runtime/task';
import { compareFractions, isKnown } from '../values/fraction';
import type { Fraction, FrameInterval, Mode, Size } from '../values/types';

/**
 * Adds its intervals to one mode after another. Nine in ten of a full walk's calls are made here, so unlike `walk` it
 * allocates nothing but its results, and becomes a task only if it has to wait.
 */
export class IntervalWalk {
  private readonly bytes: Uint8Array;
  private readonly query = { code: 0, width: 0, height: 0 };
  private readonly seen: Fraction[] = [];
  private code: Code | undefined;
  private index = 0;
  private count = 0;
  private rises = true;
  private falls = true;

  constructor(private readonly list: List<IntervalQuery, FrameInterval>) {
    this.bytes = list.argument.bytes;
  }

  run(mode: Mode, size: Size, visit: (mode: Mode) => void): Task | void {
    const { list, query } = this;
    const { handle, request } = list;
    if (mode.code !== this.code) query.code = codeValue((this.code = mode.code));
    query.width = size.width;
    query.height = size.height;
    this.index = this.count = 0;
    this.rises = this.falls = true;
    while (handle.isFree) {
      this.ask();
      if (!this.accept(handle.callNow(request, this.bytes), mode, visit)) return undefined;
    }
    return this.runInTurn(mode, visit);
  }

  private *runInTurn(mode: Mode, visit: (mode: Mode) => void): Task {
    const { handle, ioctl, argument } = this.list;
    do this.ask();
    while (this.accept(yield* handle.attempt(ioctl, argument), mode, visit));
  }

  private ask(): void {
    zero(this.list.reserved);
    this.list.ask(this.index, this.query);
  }

  /** Whether the list goes on. */
  private accept(result: number, mode: Mode, visit: (mode: Mode) => void): boolean {
    const index = this.index++;
    if (result < 0 || index === MAX_ENTRIES) {
      endOf(this.list, index, result);
      if (this.count === 0) visit(mode);
      return false;
    }
    const interval = this.list.read(this.query);
    if (interval === undefined) return true;
    if (interval.type === 'discrete') {
      if (isKnown(interval) && this.isNew(interval)) visit({ code: mode.code, size: mode.size, interval });
      return true;
    }
    visit(isKnown(interval.min) && isKnown(interval.max) ? { ...mode, interval } : mode);
    return false;
  }

  /** Drivers list in order, and an entry that keeps to the order cannot be a repeat. */
  private isNew(interval: Fraction): boolean {
    const last = this.count > 0 ? this.seen[this.count - 1] : undefined;
    if (last) {
      const step = interval.numerator * last.denominator - last.numerator * interval.denominator;
      this.rises &&= step > 0;
      this.falls &&= step < 0;
      if (!this.rises && !this.falls && this.hasSeen(interval)) return false;
    }
    this.seen[this.count++] = interval;
    return true;
  }

  private hasSeen(interval: Fraction): boolean {
    return this.seen.some((other, index) => index < this.count && compareFractions(other, interval) === 0);
  }
}
