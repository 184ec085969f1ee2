// Judges how much brighter or darker a picture should be. Every figure is linear light, where 1 is white.
import { clamp, mean, percentile } from '../values/numbers';
import { leastFactor } from './backlight';
import { FAINTEST, ZONES, type Zones } from './meter';

/** The mean of a blank scene, which gives no hint of what white is. */
const MID_GREY = 0.2;
/** The mean rises with the scene's contrast, by this power, up to the limit below. So a pale scene stays pale. */
const CONTRAST_POWER = 1.3;
const HIGHEST_MEAN = 0.36;
/** The brightest things are put here, a little below white. Lamps and glints smaller than 3% of the view may clip. */
const HIGHLIGHT = 0.82;
const HIGHLIGHT_PERCENTILE = 0.97;
/** How far above white the highlights are guessed to be, for each share of the view that is clipped. */
const CLIPPED_EXCESS = 15;
/** The largest step, in stops. A frame that needs more holds too little signal to say how much. */
const LARGEST_ERROR = 6.5;
/** Less light than this is lost in the noise, and in the doubt about the black level. */
const LEAST_MEASURABLE = 0.01;

export interface Brightness {
  /** How many stops brighter the picture should be. */
  readonly error: number;
  /** A middling zone's light: the median, or half of the mean where most of the view is black. */
  readonly level: number;
  readonly median: number;
  /** The highlights are too bright to measure. */
  readonly isClipped: boolean;
  /** False if most of the view is too dark or too bright. */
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
  // A strong colour fills one channel of the sensor well before its luminance is high.
  const fullest = new Float32Array(ZONES);
  for (let zone = 0; zone < ZONES; zone++) {
    const r = (red[zone] ?? 0) / grey.red;
    const g = green[zone] ?? 0;
    const b = (blue[zone] ?? 0) / grey.blue;
    luminance[zone] = 0.25 * r + 0.6 * g + 0.15 * b;
    strongest[zone] = Math.max(r, g, b);
    fullest[zone] = Math.max(red[zone] ?? 0, g, blue[zone] ?? 0);
  }
  const clippedShare = mean(clipped);
  const byBacklight = leastFactor(luminance, percentile(strongest.sort(), 0.5), clippedShare);
  luminance.sort();

  const average = Math.max(mean(luminance), FAINTEST);
  const seenHighlight = Math.max(percentile(luminance, HIGHLIGHT_PERCENTILE), average);
  const isClipped = clippedShare > 1 - HIGHLIGHT_PERCENTILE;
  const highlight = isClipped ? seenHighlight * (1 + CLIPPED_EXCESS * clippedShare) : seenHighlight;
  const median = percentile(luminance, 0.5);
  const level = Math.max(median, average / 2);
  const isMeasurable = level > LEAST_MEASURABLE && clippedShare < 0.4;

  const byMean = Math.min(MID_GREY * (highlight / average) ** CONTRAST_POWER, HIGHEST_MEAN) / average;
  const byHighlight = HIGHLIGHT / Math.max(highlight, percentile(fullest.sort(), HIGHLIGHT_PERCENTILE));
  const factor = Math.max(Math.min(byMean, byHighlight), byBacklight);

  const aim = isClipped || !isMeasurable ? earlierAim : factor * level;
  // A positive bias clips the highlights on purpose, after which only the middling zones can guide it.
  const isGuidedByLevel = bias > 0 && isClipped && clippedShare < 0.9;
  const error = isGuidedByLevel ? Math.log2(Math.min(aim * 2 ** bias, HIGHLIGHT) / level) : Math.log2(factor) + bias;
  return { error: clamp(error, -LARGEST_ERROR, LARGEST_ERROR), level, median, isClipped, isMeasurable, aim };
}

/** How many stops brighter a scene's second frame is than its first. `isRough` says that this is only a guess. */
export function changeBetween(before: Brightness, after: Brightness): { stops: number; isRough: boolean } {
  const both = [before, after];
  const isDazzled = both.some(({ isMeasurable, error }) => !isMeasurable && error < 0);
  if (isDazzled) return { stops: before.error - after.error, isRough: true };
  const isRough = both.some(({ isMeasurable }) => !isMeasurable);
  if (both.every(({ median }) => median > LEAST_MEASURABLE))
    return { stops: Math.log2(after.median / before.median), isRough };
  // The mean does not follow the exposure once its highlights clip.
  return { stops: Math.log2(after.level / before.level), isRough: isRough || both.some(({ isClipped }) => isClipped) };
}
