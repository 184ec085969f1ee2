import type { Code, FormatRequest } from '@rx-v4l2/ioctl';
import { pictureOf } from '../values/agreement';
import type { Fraction, FrameSize, Mode, Offer, Settings, Size } from '../values/types';
import { codesOf, type Constraints, type Wishes } from './constraints';
import { fitInterval } from './fit-interval';
import { fitSize } from './fit-size';
import { distance } from './fitness';

/** A mode narrowed to one size and rate, on its way through the operators. */
export interface Candidate extends Offer {
  /** The W3C fitness distance from the ideals: 0 is perfect. */
  readonly distance: number;
  /** What was asked for. Later operators hold the driver's answers to it. */
  readonly constraints: Constraints;
  /** What it was made from. Absent if it was written by hand. */
  readonly mode?: Mode;
}

/** What `tryOn` and `applyTo` take: a {@link Candidate}, or a format written by hand. */
export interface Proposal extends FormatRequest {
  /** The rate to set. */
  readonly interval?: Fraction;
  /** What the driver's answer must meet. */
  readonly constraints?: Constraints;
  /** What it was made from. */
  readonly mode?: Mode;
}

/** A driver's answer, without what it carried as a candidate. */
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
