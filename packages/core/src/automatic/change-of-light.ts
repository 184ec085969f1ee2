// Tells a change of light, which the exposure should follow, from flicker, which it must not. A lamp's 100 or 120 Hz beat
// against the frame rate, so flicker can be as quick as every second frame, or take a second to swing back.
import { mean } from '../values/numbers';

/** The light must move by this many stops before it is followed. */
export const DEAD_BAND = 0.25;
export const FRAMES_REMEMBERED = 60;
/** A change of more than a stop is followed after this many frames, and a smaller one after that many. */
const FRAMES_OF_LARGE = 3;
const FRAMES_OF_SMALL = 10;
/** A light that keeps moving is followed once it has stayed on one side of the aim for longer than a swing would. */
const FRAMES_OF_FADE = 20;
/** No lamp flickers by this many stops, as an exposure sees it. */
const BEYOND_FLICKER = 2.5;

/** Half of the distance from the least to the greatest: how much of their mean may be flicker. */
export const swingOf = (errors: readonly number[]): number => (Math.max(...errors) - Math.min(...errors)) / 2;

/** Whether the light has been like this before, lately. If so it is swinging, and will swing back. */
function isFamiliar(error: number, earlier: readonly number[]): boolean {
  return error > Math.min(...earlier) - DEAD_BAND && error < Math.max(...earlier) + DEAD_BAND;
}

/** The light has jumped, by more than flicker explains. */
function hasJumped(latest: readonly number[], earlier: readonly number[]): boolean {
  const last = latest.at(-1) ?? 0;
  const least = Math.min(...latest.map((error) => error * Math.sign(last)));
  const swing = earlier.length > 0 ? swingOf(earlier) : 0;
  return least > BEYOND_FLICKER || (least > 1 + swing && !isFamiliar(last, earlier));
}

/** The light has moved, and stayed. The crest of a slow swing is fairly flat too, so a familiar level must be flatter. */
function hasStayed(recent: readonly number[], earlier: readonly number[]): boolean {
  const caution = isFamiliar(mean(recent), earlier) ? 10 : 3;
  return Math.abs(mean(recent)) > DEAD_BAND + caution * swingOf(recent);
}

/** Takes the errors of the latest frames, in stops and oldest first. Gives the error to correct, if it is time to. */
export function changeOfLight(errors: readonly number[]): number | undefined {
  const last = errors.at(-1) ?? 0;
  // The light may have been on its way for a few frames before it counts as changed.
  const earlier = errors.slice(0, -FRAMES_OF_SMALL - FRAMES_OF_LARGE);
  if (errors.length >= FRAMES_OF_LARGE && hasJumped(errors.slice(-FRAMES_OF_LARGE), earlier)) return last;
  const recent = errors.slice(-FRAMES_OF_SMALL);
  if (errors.length >= FRAMES_OF_SMALL && hasStayed(recent, earlier)) return mean(recent);
  const whole = errors.slice(-FRAMES_OF_FADE);
  const isAlwaysOff = whole.every((error) => error * Math.sign(last) > DEAD_BAND);
  return isAlwaysOff && whole.length === FRAMES_OF_FADE ? mean(whole) : undefined;
}
