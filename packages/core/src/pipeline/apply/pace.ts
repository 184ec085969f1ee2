import type { Port } from '../../device/port';
import { topRateEstimator } from '../../negotiation/blanking';
import type { Wishes } from '../../negotiation/constraints';
import { RATE_SLACK } from '../../negotiation/fitness';
import { readRate, setRate } from '../../negotiation/rate';
import type { Task } from '../../runtime/task';
import { toFrameInterval, toFrameRate } from '../../values/fraction';
import type { Fraction } from '../../values/types';
import type { StepOf } from './steps';

const isSlower = (rate: number, other: number): boolean => rate < other * (1 - RATE_SLACK);

/** Whether a sensor's blanking allows no higher rate than this. */
function* isTopRate(port: Port, rate: number): Task<boolean> {
  const active = yield* port.getFormat('active');
  const estimateTop = yield* topRateEstimator(port.handle, active);
  return estimateTop !== undefined && !isSlower(rate, estimateTop(active));
}

/** The rate that results from a plan's rate steps. Where two parts of a sensor each have one, the slower sets the pace. */
export class Pace {
  private slowest: { port: Port; interval: Fraction } | undefined;

  *read(port: Port): Task<Fraction | undefined> {
    return this.add(port, yield* readRate(port, yield* port.getFormat('active')));
  }

  *set(port: Port, step: StepOf<'rate'>, wishes: Wishes): Task<Fraction | undefined> {
    const interval = step.via === 'blanking' ? undefined : step.interval;
    const format = yield* port.getFormat('active');
    // If the plan names a listed rate, exactly that is set, so that the result is the same as from `toShellScript`.
    const reached = yield* setRate(port, { ...format, interval }, interval ? {} : wishes);
    if (!this.slowest || !reached) return this.add(port, reached);

    // A part that counts in whole frames a second may round down, and hold back the part before it. Rounding up instead
    // is safe only if that part can go no faster, since nothing shows which of the two the chip obeys.
    const earlier = toFrameRate(this.slowest.interval);
    const isRoundedDown = toFrameRate(reached) === Math.floor(earlier) && isSlower(toFrameRate(reached), earlier);
    if (!isRoundedDown || !(yield* isTopRate(this.slowest.port, earlier))) return this.add(port, reached);
    return this.add(port, yield* setRate(port, { ...format, interval: toFrameInterval(Math.ceil(earlier)) }, {}));
  }

  /** If two parts agree, the later one's word stands. */
  private add(port: Port, interval: Fraction | undefined): Fraction | undefined {
    if (!interval) return this.slowest?.interval;
    const isHeldBack = this.slowest && isSlower(toFrameRate(this.slowest.interval), toFrameRate(interval));
    if (!isHeldBack) this.slowest = { port, interval };
    return this.slowest?.interval;
  }
}
