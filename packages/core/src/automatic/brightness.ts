// Judges how much brighter or darker a picture should be. Every figure is linear light, where 1 is white.
import { clamp, mean, percentile } from '../values/numbers';
import { ZONES, type Zones } from './meter';

/** The mean of a blank scene, which gives no hint of what white is. */
const MID_GREY = 0.2;
/** The mean rises with the scene's contrast, by this power, up to the limit below. So a pale scene stays pale. */
const CONTRAST_POWER = 1.3;
const HIGHEST_MEAN = 0.36;
/** The brightest things are put here, a little below white. Lamps and glints smaller than 3% of the view may clip. */
const HIGHLIGHT = 0.82;
const HIGHLIGHT_PERCENTILE = 0.97;
/** A window must not darken the room too far: highlights may clip to keep the median this high. */
const LOWEST_MEDIAN = 0.1;
/** How far above white the highlights are guessed to be, for each share of the view that is clipped. */
const CLIPPED_EXCESS = 15;
/** The largest step, in stops. A frame that needs more holds too little signal to say how much. */
const LARGEST_ERROR = 6.5;
const FAINTEST = 1e-5;

export interface Brightness {
  /** How many stops brighter the picture should be. */
  readonly error: number;
  /** A middling zone's light. It is proportional to the exposure, unless `isMeasurable` is false. */
  readonly level: number;
  readonly isMeasurable: boolean;
  /** What `level` should be without a bias, as last seen with no highlight clipped. */
  readonly aim: number;
}

/** `grey` is what the sensor's red and blue give for grey in daylight. `bias` is in stops. */
export function judgeBrightness(
  { red, green, blue, clipped }: Zones,
  grey: { readonly red: number; readonly blue: number },
  bias: number,
  earlierAim = MID_GREY,
): Brightness {
  const luminance = new Float32Array(ZONES);
  // A deep blue has little luminance, and is not dark for that.
  const strongest = new Float32Array(ZONES);
  for (let zone = 0; zone < ZONES; zone++) {
    const r = (red[zone] ?? 0) / grey.red;
    const g = green[zone] ?? 0;
    const b = (blue[zone] ?? 0) / grey.blue;
    luminance[zone] = 0.25 * r + 0.6 * g + 0.15 * b;
    strongest[zone] = Math.max(r, g, b);
  }
  luminance.sort();
  strongest.sort();

  const clippedShare = mean(clipped);
  const average = Math.max(mean(luminance), FAINTEST);
  const seenHighlight = Math.max(percentile(luminance, HIGHLIGHT_PERCENTILE), average);
  const isClipped = clippedShare > 1 - HIGHLIGHT_PERCENTILE;
  const highlight = isClipped ? seenHighlight * (1 + CLIPPED_EXCESS * clippedShare) : seenHighlight;
  const level = Math.max(percentile(luminance, 0.5), average / 2);
  const isMeasurable = level > 0.01 && clippedShare < 0.4;

  const byMean = Math.min(MID_GREY * (highlight / average) ** CONTRAST_POWER, HIGHEST_MEAN) / average;
  const byHighlight = HIGHLIGHT / highlight;
  // Never beyond plain averaging, or a lit subject against black would be burnt out.
  const byMedian = Math.min(LOWEST_MEDIAN / Math.max(percentile(strongest, 0.5), FAINTEST), MID_GREY / average);
  const factor = Math.min(byMean, Math.max(byHighlight, byMedian));

  const aim = isClipped || !isMeasurable ? earlierAim : factor * level;
  // A positive bias clips the highlights on purpose, after which only the middling zones can guide it.
  const isGuidedByLevel = bias > 0 && isClipped && clippedShare < 0.9;
  const error = isGuidedByLevel ? Math.log2(Math.min(aim * 2 ** bias, HIGHLIGHT) / level) : Math.log2(factor) + bias;
  return { error: clamp(error, -LARGEST_ERROR, LARGEST_ERROR), level, isMeasurable, aim };
}
