// V4L2 does not say what a value of a gain's control means. Nearly every sensor follows one of three laws, so the law of
// one that is in no table is chosen by how well it explains what its changes of gain did to the picture.

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** The gain of a control's value, in stops above that of its least value. */
export type GainLaw = (code: number) => number;

/** A change of the control, and how many stops brighter it made the picture. */
export interface GainChange {
  readonly from: number;
  readonly to: number;
  readonly stops: number;
  /** One of the two frames was too dark or too bright to measure, so `stops` is only a guess. */
  readonly isRough: boolean;
}

/**
 * Each gives the gain at a `share` of the control's range, for a law that ends at `top` stops. While several fit, the
 * first is taken: it rises most steeply, so it does not overshoot.
 */
const SHAPES: readonly ((share: number, top: number) => number)[] = [
  // Reciprocal, as in Sony's 256 / (256 - code).
  (share, top) => -Math.log2(1 - share * (1 - 2 ** -top)),
  // In decibels.
  (share, top) => share * top,
  // Linear.
  (share, top) => Math.log2(1 + share * (2 ** top - 1)),
];

/** Sensors' largest gains run from 2 to 4,000 times, and 16 is the most common. */
const TOPS = Array.from({ length: 111 }, (_, index) => 1 + index / 10);
const USUAL_TOP = 4;
/** These two break ties. They are far less than a change that is explained badly costs. */
const COST_OF_LATER_SHAPE = 0.002;
const COST_OF_UNUSUAL_TOP = 0.0002;
const WEIGHT_OF_ROUGH = 0.02;
/** Each change counts this much of the one after it, so a law of no known shape still fits where it is being used. */
const WEIGHT_OF_OLDER = 0.6;

function lawOf({ min, max }: Range, shape: (typeof SHAPES)[number], top: number): GainLaw {
  return (code) => (max > min ? shape((code - min) / (max - min), top) : 0);
}

function missOf(law: GainLaw, changes: readonly GainChange[]): number {
  let cost = 0;
  for (const { from, to, stops, isRough } of changes) {
    const miss = law(to) - law(from) - stops;
    // The logarithm limits the harm of a change that was spoilt by the light changing at the same time.
    cost = WEIGHT_OF_OLDER * cost + (isRough ? WEIGHT_OF_ROUGH : 1) * Math.log1p(miss * miss);
  }
  return cost;
}

/** `changes` has the oldest first. With none, the law is a guess. */
export function learnGainLaw(range: Range, changes: readonly GainChange[]): GainLaw {
  // A control that does not start at 0 is most often proportional to its gain, so that is tried before the rest.
  const proportional: GainLaw = (code) => Math.log2(code / range.min);
  let best = { law: proportional, cost: range.min > 0 ? missOf(proportional, changes) : Infinity };
  for (const [index, shape] of SHAPES.entries()) {
    for (const top of TOPS) {
      const law = lawOf(range, shape, top);
      const cost =
        missOf(law, changes) + (index + 1) * COST_OF_LATER_SHAPE + Math.abs(top - USUAL_TOP) * COST_OF_UNUSUAL_TOP;
      if (cost < best.cost) best = { law, cost };
    }
  }
  return best.law;
}

/** The value in a range at which a rising function comes nearest to `wanted`. */
export function nearestIn({ min, max, step }: Range, rising: (value: number) => number, wanted: number): number {
  let below = 0;
  let above = Math.floor((max - min) / step);
  while (above - below > 1) {
    const middle = Math.floor((below + above) / 2);
    if (rising(min + middle * step) <= wanted) below = middle;
    else above = middle;
  }
  const [low, high] = [min + below * step, min + above * step];
  return wanted - rising(low) <= rising(high) - wanted ? low : high;
}
