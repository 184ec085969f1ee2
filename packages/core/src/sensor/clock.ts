import { asyncScheduler } from 'rxjs';

/** A frame is never older than this when it is read, so a clock that makes it so is not the driver's. */
const OLDEST_MS = 60_000;

/** The time now, by the clock that gave a recent frame its timestamp. Gives `undefined` if that is no known clock. */
export function timeByClockOf(timestamp: number): number | undefined {
  // Nearly all drivers use the first. The second is the date, which a few use, and a marble test's virtual time.
  const clocks = [Number(process.hrtime.bigint()) / 1e6, asyncScheduler.now()];
  const likely = clocks.filter((now) => now >= timestamp && now - timestamp < OLDEST_MS);
  return likely.length > 0 ? Math.min(...likely) : undefined;
}
