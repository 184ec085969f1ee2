import type { EncodedFrame } from './h264';
import { mp4Fragment, type Sample } from './mp4';

export interface Fragment {
  readonly pieces: readonly Uint8Array[];
  readonly first: Sample;
  readonly last: Sample;
  readonly count: number;
  /** The video's length so far, in milliseconds. */
  readonly end: number;
}

/** Gathers frames into the fragments of an MP4. A frame lasts until the next one, so the newest is always held back. */
export class Fragmenter {
  private held?: EncodedFrame;
  private samples: Sample[] = [];
  private count = 0;
  private end = 0;

  /** A fragment is cut when it shows `shortest` milliseconds, and before a keyframe so that players can seek to that. */
  constructor(private readonly shortest: number) {}

  add(frame: EncodedFrame): Fragment | undefined {
    if (this.held) this.samples.push({ ...this.held, duration: frame.time - this.held.time });
    this.held = frame;
    const shown = frame.time - (this.samples[0]?.time ?? frame.time);
    return shown >= this.shortest || frame.keyframe ? this.cut() : undefined;
  }

  /** Gives the frames whose length is known. */
  cut(): Fragment | undefined {
    const { samples } = this;
    const first = samples[0];
    const last = samples.at(-1);
    if (!first || !last) return undefined;
    this.samples = [];
    this.count++;
    const pieces = mp4Fragment(this.count, this.end, samples);
    this.end += last.time + last.duration - first.time;
    return { pieces, first, last, count: samples.length, end: this.end };
  }

  /** Gives all that is left. */
  finish(): Fragment | undefined {
    if (this.held) this.samples.push({ ...this.held, duration: Math.max(Math.round(this.held.usualGap), 1) });
    this.held = undefined;
    return this.cut();
  }
}
