import type { Frame, Settings } from '@rx-v4l2/core';

/** When a frame is shown. */
export interface Stamp {
  /** Whole milliseconds since the stream's first frame. No two frames share one. */
  readonly time: number;
  /** How long frames have lately lasted, and so how long this one does if it is the last. */
  readonly usualGap: number;
  /** The frame's own. */
  readonly timestamp: number;
  /** How many frames came before it. */
  readonly index: number;
}

const GAP_UNLESS_STATED = 1000 / 30;
/** Enough for their median to ignore an unplug, and few enough to follow a camera that slows in dim light. */
const GAPS_KEPT = 5;
/** Timestamps that leap this much further than real time did are from another clock. */
const LONGEST_LEAP_MS = 60_000;

/** The milliseconds from frame to frame that a format states. */
export function statedGap({ interval, field }: Settings): number {
  if (!interval?.numerator || !interval.denominator) return GAP_UNLESS_STATED;
  const gap = (1000 * interval.numerator) / interval.denominator;
  return field === 'alternate' ? gap / 2 : gap;
}

/** Follows a stream's timestamps, and real time where they stand still, go back or leap. */
export class VideoClock {
  private previous?: { stamp: Stamp; arrival: number };
  private elapsed = 0;
  private readonly gaps: number[] = [];

  /** `arrival` is the real time at which the frame came. */
  stamp({ timestamp, format }: Frame, arrival: number): Stamp {
    let stamp: Stamp = { time: 0, usualGap: statedGap(format), timestamp, index: 0 };
    if (this.previous) {
      const before = this.previous.stamp;
      const waited = arrival - this.previous.arrival;
      const advance = timestamp - before.timestamp;
      let gap = waited;
      if (advance > 0 && advance < waited + LONGEST_LEAP_MS) gap = advance;
      else if (advance < 0 || advance > 0) gap = Math.max(waited, before.usualGap);
      this.elapsed += gap;
      const time = Math.max(Math.round(this.elapsed), before.time + 1);
      stamp = { time, usualGap: this.medianWith(gap), timestamp, index: before.index + 1 };
    }
    this.previous = { stamp, arrival };
    return stamp;
  }

  private medianWith(gap: number): number {
    this.gaps.push(gap);
    if (this.gaps.length > GAPS_KEPT) this.gaps.shift();
    const sorted = [...this.gaps].sort((one, other) => one - other);
    return sorted[Math.floor((sorted.length - 1) / 2)] ?? gap;
  }
}
