// The curve on which real lights lie, for one sensor.
import { clamp } from '../values/numbers';
import type { Colours, Light } from './tuning';

/** A colour apart from its brightness: the natural logarithms of red and of blue, each over green. */
export interface Tint {
  readonly red: number;
  readonly blue: number;
}

export const tintOf = ({ red, blue }: Pick<Light, 'red' | 'blue'>): Tint => ({
  red: Math.log(red),
  blue: Math.log(blue),
});

export const distanceBetween = (a: Tint, b: Tint): number => Math.sqrt((a.red - b.red) ** 2 + (a.blue - b.blue) ** 2);

/** The tint that lies a share of the way from one to another. */
export const mix = (from: Tint, to: Tint, share: number): Tint => ({
  red: from.red + share * (to.red - from.red),
  blue: from.blue + share * (to.blue - from.blue),
});

/** Between two calibrated lights. */
interface Place {
  readonly tint: Tint;
  readonly distance: number;
  /** The index of the warmer light, and the share of the way to the next. */
  readonly index: number;
  readonly share: number;
}

export class LightCurve {
  readonly slack: number;
  /** About 4600 K: what is assumed until the picture says otherwise. */
  readonly usual: Light;
  private readonly lights: readonly Light[];
  private readonly tints: readonly Tint[];

  constructor({ lights, slack }: Colours) {
    this.slack = slack;
    this.lights = lights;
    this.tints = lights.map(tintOf);
    this.usual = lights[lights.length >> 1] as Light;
  }

  nearest(tint: Tint): Place {
    let best: Place = { tint, distance: Infinity, index: 0, share: 0 };
    for (let index = 0; index + 1 < this.tints.length; index++) {
      const from = this.tints[index] as Tint;
      const to = this.tints[index + 1] as Tint;
      const along = (tint.red - from.red) * (to.red - from.red) + (tint.blue - from.blue) * (to.blue - from.blue);
      const share = clamp(along / distanceBetween(from, to) ** 2, 0, 1);
      const point = mix(from, to, share);
      const distance = distanceBetween(tint, point);
      if (distance < best.distance) best = { tint: point, distance, index, share };
    }
    return best;
  }

  /** The colour matrix for a light of this tint. */
  matrixFor(tint: Tint): number[] {
    const { index, share } = this.nearest(tint);
    const warmer = this.lights[index]?.matrix ?? [];
    const cooler = this.lights[index + 1]?.matrix ?? [];
    return warmer.map((value, at) => value + share * ((cooler[at] ?? 0) - value));
  }
}
