import type { Code, FormatRequest } from '@rx-v4l2/ioctl';
import { pictureOf } from '../values/agreement';
import type { Fraction, FrameSize, Mode, Offer, Settings, Size } from '../values/types';
import { codesOf, type Constraints, type Wishes } from './constraints';
import { fitInterval } from './fit-interval';
import { fitSize } from './fit-size';
import { distance } from './fitness';

/**
 * One definite code, size and rate that a device may be able to give. {@link matching} makes candidates from modes, and
 * {@link bestFirst}, {@link tryOn} and {@link applyTo} take them.
 */
export interface Candidate extends Offer {
  /**
   * How far it is from the ideals, by the "fitness distance" of `getUserMedia`. Each ideal adds from 0, if it is met,
   * up to 1. So 0 is perfect, and lower is better.
   */
  readonly distance: number;
  /** What was asked for. Later operators check the driver's answers against these. */
  readonly constraints: Constraints;
  /** The listed mode that it was made from. Absent if it began as a format that you wrote yourself. */
  readonly mode?: Mode;
}

/** What {@link tryOn} and {@link applyTo} take: a {@link Candidate}, or a format that you write yourself. */
export interface Proposal extends FormatRequest {
  /** The frame interval to set: the seconds from one frame to the next. */
  readonly interval?: Fraction;
  /** What the driver's answer must meet. Without constraints, any answer is accepted. */
  readonly constraints?: Constraints;
  /** The listed mode that it was made from, if any. */
  readonly mode?: Mode;
}

/** Keeps only the format and the rate of an answer, and drops its distance, constraints and mode. */
export function settingsOf(answer: Settings): Settings {
  const { planes, interval } = answer;
  return { ...pictureOf(answer), ...(planes && { planes }), ...(interval && { interval }) };
}

/** Makes candidates of modes. They have not yet been held to the required constraints. */
export class Fitter {
  // Drivers repeat one range for every code, and fitting an aspect ratio is a search.
  private readonly fits = new Map<string, Size>();

  /** `usual` is the size to stay near where the wishes leave a choice. */
  constructor(
    private readonly wishes: Wishes,
    private readonly usual?: Size,
  ) {}

  /** A driver that lists no codes may take any, so each one that was asked for is worth a trial. */
  codesFor(mode: Mode): Code[] {
    return mode.unlisted ? [...new Set([...codesOf(this.wishes), mode.code])] : [mode.code];
  }

  size(offer: FrameSize | undefined): Size {
    if (offer?.type === 'discrete') return offer;
    const key = JSON.stringify(offer ?? null);
    const size = this.fits.get(key) ?? fitSize(offer, this.wishes, { usual: this.usual });
    this.fits.set(key, size);
    return size;
  }

  candidates(mode: Mode): Candidate[] {
    const { wishes } = this;
    const { width, height } = this.size(mode.size);
    const interval = fitInterval(mode.interval, wishes);
    return this.codesFor(mode).map((code) => {
      const offer = interval ? { code, width, height, interval } : { code, width, height };
      return Object.assign(offer, { distance: distance(offer, wishes), constraints: wishes, mode });
    });
  }
}
