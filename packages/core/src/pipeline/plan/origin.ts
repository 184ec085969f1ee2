// The formats and rates with which a path can begin.
import type { Format } from '@rx-v4l2/ioctl';
import type { Port } from '../../device/port';
import { ModeTree } from '../../enumeration/modes';
import type { StreamAddress } from '../../media/topology';
import { aim, type Wishes } from '../../negotiation/constraints';
import { fitInterval, nearestRate, USUAL_RATE } from '../../negotiation/fit-interval';
import { rateDistance } from '../../negotiation/fitness';
import { completeFormat, tryWithin } from '../../negotiation/proposal';
import { rateMethod } from '../../negotiation/rate';
import { intervalFor } from '../../negotiation/trials';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { toFrameInterval } from '../../values/fraction';
import type { Fraction, Mode, Size } from '../../values/types';
import type { PlanStep } from './plan';

export interface Start {
  readonly format: Format;
  /** Absent if it is not known until the format is active. */
  readonly interval?: Fraction;
}

/** A sensor's source pad, asked once for each thing however many paths begin at it. */
export class Origin {
  private readonly tree: ModeTree;
  private readonly lists = new Memo<Mode[]>();
  private readonly starts = new Memo<Start | undefined>();
  private readonly methods = new Memo<'interval' | 'blanking' | undefined>();

  constructor(
    private readonly port: Port,
    private readonly wishes: Wishes,
  ) {
    this.tree = new ModeTree(port, 'try');
  }

  codes(): Task<Mode[]> {
    return this.list('codes', (add) => this.tree.codes(add));
  }

  sizes(mode: Mode): Task<Mode[]> {
    return this.list(mode, (add) => this.tree.sizes(mode, add));
  }

  /** What the sensor makes of a mode at a size, if it keeps the code. */
  start(mode: Mode, size: Size): Task<Start | undefined> {
    return this.starts.get([mode, size], () => this.tryStart(mode, size));
  }

  method(): Task<'interval' | 'blanking' | undefined> {
    return this.methods.get('', () => rateMethod(this.port));
  }

  /** A sensor without frame intervals has an unknown rate in every mode, so none of them can come nearer. */
  *leastRateDistance(): Task<number> {
    const unknown = rateDistance(undefined, this.wishes);
    return unknown > 0 && (yield* this.method()) !== 'interval' ? unknown : 0;
  }

  *rateStep(at: StreamAddress, listed: Fraction | undefined): Task<PlanStep | undefined> {
    const method = yield* this.method();
    const { frameRate } = this.wishes;
    const rate = frameRate?.exact ?? frameRate?.ideal;
    const interval = listed ?? (rate === undefined ? undefined : toFrameInterval(aim(frameRate, rate)));
    return (
      method && { type: 'rate', ...at, via: method === 'interval' ? 'pad' : 'blanking', ...(interval && { interval }) }
    );
  }

  private *tryStart(mode: Mode, size: Size): Task<Start | undefined> {
    const { port, wishes } = this;
    const request = yield* completeFormat(port, { code: mode.code, ...size });
    const format = yield* ifAccepted(tryWithin(port, request, mode.size, wishes));
    if (format?.code !== mode.code) return undefined;
    return { format, interval: (yield* intervalFor(port, format, wishes)) ?? (yield* this.usualInterval(format)) };
  }

  /** With no rate asked for, one is still chosen: the old one may be impossible at the new size. */
  private *usualInterval({ code, width, height }: Format): Task<Fraction | undefined> {
    if (this.wishes.frameRate || (yield* this.method()) !== 'interval') return undefined;
    const mode: Mode = { code, size: { type: 'discrete', width, height } };
    const listed = yield* this.list([mode], (add) => this.tree.intervals(mode, add));
    return nearestRate(
      listed.flatMap(({ interval }) => fitInterval(interval, this.wishes) ?? []),
      USUAL_RATE,
      this.wishes,
    );
  }

  private list(key: unknown, walk: (add: (mode: Mode) => void) => Task): Task<Mode[]> {
    return this.lists.get(key, function* () {
      const modes: Mode[] = [];
      yield* ifAccepted(walk((mode) => void modes.push(mode)));
      return modes;
    });
  }
}
