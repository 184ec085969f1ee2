import type { Development } from '../values/sensor-state';
import { lowerBlackLevel } from './black-level';
import { balanceAt, followLight, isGliding, type Balance } from './follow-light';
import { LightCurve, tintOf } from './light-curve';
import type { Zones } from './meter';
import type { Tuning } from './tuning';
import { estimateLight } from './white-balance';

/** The colour of a light changes slowly, so in a settled stream it is estimated from one frame in this many. */
const FRAMES_PER_ESTIMATE = 4;
const UNCHANGED = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** Keeps what one stream of raw frames has shown of the black level and of the light. */
export class Developer {
  blackLevel: number;
  readonly curve: LightCurve;
  private balance: Balance | undefined;
  private frames = 0;

  constructor(
    private readonly tuning: Tuning,
    private readonly hasColour: boolean,
  ) {
    this.blackLevel = tuning.blackLevel;
    this.curve = new LightCurve(tuning.colours);
  }

  get isSettled(): boolean {
    return !this.balance || !isGliding(this.balance);
  }

  /** `zones` still hold the black level, and should have little noise. */
  seeBlack(zones: Zones): void {
    if (!this.tuning.isKnown) this.blackLevel = lowerBlackLevel(this.blackLevel, zones);
  }

  /** `zones` are without the black level. */
  seeLight(zones: Zones, isExposureSettled: boolean): void {
    // While the exposure jumps, so may the balance.
    const balance = isExposureSettled ? this.balance : undefined;
    this.frames++;
    const isResting = balance?.doubts === 0 && this.frames % FRAMES_PER_ESTIMATE !== 0;
    if (!this.hasColour || isResting) return;
    const estimate = estimateLight(zones, this.curve) ?? this.balance?.tint;
    if (estimate) this.balance = balance ? followLight(balance, estimate) : balanceAt(estimate);
  }

  developmentWith(digitalGain: number): Development {
    const { blackLevel, curve } = this;
    if (!this.hasColour) return { blackLevel, whiteBalance: [1, 1, 1], digitalGain, matrix: [...UNCHANGED] };
    const tint = this.balance?.tint ?? tintOf(curve.usual);
    // No factor is below 1, or a clipped highlight would not come out white.
    const strongest = Math.max(tint.red, 0, tint.blue);
    const whiteBalance = [
      Math.exp(strongest - tint.red),
      Math.exp(strongest),
      Math.exp(strongest - tint.blue),
    ] as const;
    return { blackLevel, whiteBalance, digitalGain, matrix: curve.matrixFor(tint) };
  }
}
