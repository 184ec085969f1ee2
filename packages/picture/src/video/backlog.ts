import type { Stamp } from './clock';

export interface Waiting<T> {
  readonly item: T;
  readonly stamp: Stamp;
  readonly bytes: number;
}

interface Entry<T> extends Waiting<T> {
  readonly arrival: number;
}

/** Half a second of 1080p YUYV, which is about what ffmpeg takes to start. */
const MOST_BYTES = 64 * 1024 * 1024;
const MOST_FRAMES = 512;

/** The frames that wait for an encoder. It is bounded in memory, and in how late a frame may be. */
export class Backlog<T> {
  private readonly entries: Entry<T>[] = [];
  private bytes = 0;
  private firstArrival?: number;
  private runningSince?: number;

  /** `patience` is how many milliseconds late a frame may be. */
  constructor(private readonly patience: number) {}

  /** No frame is late for the time that the encoder took to start. */
  noteRunning(now: number): void {
    this.runningSince ??= now;
  }

  isBehind(now: number): boolean {
    return this.isFull() || this.isOldestLate(now);
  }

  add(waiting: Waiting<T>, now: number): void {
    this.firstArrival ??= now;
    this.entries.push({ ...waiting, arrival: now });
    this.bytes += waiting.bytes;
  }

  take(): Waiting<T> | undefined {
    return this.remove(0);
  }

  /** Drops what is late, and then what is missed least until the rest fits. The newest frame always stays. */
  thin(now: number): void {
    while (this.entries.length > 1 && this.isOldestLate(now)) this.remove(0);
    while (this.entries.length > 2 && this.isFull()) this.remove(this.leastMissed());
  }

  private isFull(): boolean {
    return this.bytes > MOST_BYTES || this.entries.length > MOST_FRAMES;
  }

  private isOldestLate(now: number): boolean {
    const [oldest] = this.entries;
    if (!oldest || this.runningSince === undefined) return false;
    const waited = now - Math.max(oldest.arrival, this.runningSince);
    // Stored frames come all at once, and are not late while the encoder is ahead of the time that they show.
    const behind = now - (this.firstArrival ?? now) - oldest.stamp.time;
    return Math.min(waited, behind) > this.patience;
  }

  /** The frame whose neighbours are nearest to each other. */
  private leastMissed(): number {
    const timeAt = (index: number): number => this.entries[index]?.stamp.time ?? 0;
    const holeAt = (index: number): number => timeAt(index + 1) - timeAt(index - 1);
    let least = 1;
    for (let index = 2; index < this.entries.length - 1; index++) {
      if (holeAt(index) < holeAt(least)) least = index;
    }
    return least;
  }

  private remove(index: number): Entry<T> | undefined {
    const [entry] = this.entries.splice(index, 1);
    this.bytes -= entry?.bytes ?? 0;
    return entry;
  }
}
