// A sensor is a few frames ahead of the program, and more frames may be waiting in the driver. So what was written last is
// not what the next frame shows.

/** No driver holds more frames than this, so a clock that says otherwise is wrong. */
const MOST_WAITING = 32;

export interface FrameTime {
  readonly timestamp: number;
  readonly dropped: number;
}

/** How far a stream has come since something was written. */
export interface SinceWrite {
  /** When it was written, by the frames' clock. Absent if that clock is not known. */
  readonly writtenAt: number | undefined;
  /** How many frames the sensor has taken since, the latest included. */
  readonly taken: number;
  /** How many came that it had taken before. */
  readonly older: number;
}

export const writtenAt = (time: number | undefined): SinceWrite => ({ writtenAt: time, taken: 0, older: 0 });

/** For what was written before the stream began. */
export const LONG_AGO: SinceWrite = { writtenAt: undefined, taken: Infinity, older: 0 };

/** Counts one more frame. `previous` is the timestamp of the one before it. */
export function countFrame(since: SinceWrite, { timestamp, dropped }: FrameTime, previous: number): SinceWrite {
  if (since.taken > 0) return { ...since, taken: since.taken + 1 + dropped };
  if (since.writtenAt === undefined || !(timestamp > previous)) return { ...since, taken: 1 };
  if (timestamp <= since.writtenAt && since.older < MOST_WAITING) return { ...since, older: since.older + 1 };
  // Some of the frames that were lost may have been taken after the write too.
  const period = (timestamp - previous) / (1 + dropped);
  const periodsSince = Math.floor((timestamp - since.writtenAt) / period);
  return { ...since, taken: Math.max(Math.min(periodsSince, 1 + dropped), 1) };
}
