import type { Format, Fraction } from '@rx-v4l2/core';
import type { FakeContext } from '../declare/types';
import { refuse } from './driver';
import { toFraction, type Offers } from './offers';

/** An endpoint's frame interval. */
export class Rate {
  /** What the hardware runs at, which a driver with a stale interval does not report. */
  private actual: Fraction | undefined;

  constructor(
    private readonly offers: Offers,
    public reported: Fraction | undefined,
  ) {
    this.actual = reported;
  }

  get(): Fraction {
    return this.reported ?? refuse('ENOTTY');
  }

  set(context: FakeContext, format: Format | undefined, wanted: Fraction): Fraction {
    const current = this.get();
    const chosen = (format && this.offers.fitInterval(context, format, wanted)) ?? current;
    const isSame =
      this.actual && chosen.numerator * this.actual.denominator === chosen.denominator * this.actual.numerator;
    if (!isSame || !this.offers.has('stale-interval')) this.reported = chosen;
    return (this.actual = chosen);
  }

  /** A new size starts at its default rate. */
  resize(context: FakeContext, format: Format): void {
    this.actual = this.actual && (this.offers.fitInterval(context, format, toFraction(30)) ?? this.actual);
    if (!this.offers.has('stale-interval')) this.reported = this.actual;
  }
}
