// The controller of exposure and gain. It takes the whole step that a frame calls for, and must then be given no frame
// until that step shows. Errors and steps are in stops.
import { clamp, mean } from '../values/numbers';
import { changeBetween, type Brightness } from './brightness';
import { changeOfLight, DEAD_BAND, FRAMES_REMEMBERED, swingOf } from './change-of-light';
import { learnGainLaw, nearestIn, type GainChange, type GainLaw, type Range } from './gain-law';

/** A search ends within this much of its aim. */
const TOLERANCE = 0.1;
/** An error beyond this needs no second opinion. */
const LARGE_ERROR = 1;
/** A search takes its first steps on one frame each. Later ones, which may be chasing flicker, are on a mean. */
const QUICK_STEPS = 2;
const FRAMES_TO_CONFIRM = 3;
const MOST_OVERSHOOTS = 2;
/** It ends after this many steps on a mean, since the light is then not holding still. */
const MOST_FINE_STEPS = 2;
/** While nothing is known of a gain, it is moved by at most this share of its range. That may be 8 times already. */
const BLIND_SHARE = 0.25;
const CHANGES_KEPT = 6;
/** The first frame gets this share of the longest exposure. One step from there reaches both a dim room and sunshine. */
const FIRST_SHARE = 1 / 16;

/** The values of the two controls. */
export interface Setting {
  readonly exposure: number;
  readonly gain: number;
}

export interface ExposureLimits {
  readonly exposure: Range;
  readonly gain: Range;
  /** From the table. Without it, the law is learnt. */
  readonly gainLaw?: GainLaw;
  /** The frames have passed an ISP, whose gamma is not known. */
  readonly isFinished: boolean;
}

export interface ExposureState {
  /** What the sensor should be set to. */
  readonly setting: Setting;
  readonly isSettled: boolean;
  readonly limit?: 'too-dark' | 'too-bright';
  readonly gainLaw: GainLaw;
  readonly gainChanges: readonly GainChange[];
  /** How many stops the measured level moves for each stop of exposure. 1 for raw samples. */
  readonly response: number;
  /** The latest errors at this setting, oldest first. */
  readonly errors: readonly number[];
  /** The errors of earlier frames, as they would have been at this setting. */
  readonly history: readonly number[];
  /** How many steps this search has taken, how many of them were on a mean, and how many overshot. */
  readonly steps: number;
  readonly fineSteps: number;
  readonly overshoots: number;
  /** What the last step started from, until its result has been seen. */
  readonly before?: { readonly setting: Setting; readonly seen: Brightness };
}

const NEW_SEARCH = { steps: 0, fineSteps: 0, overshoots: 0 };

const stopsOfExposure = (exposure: number): number => Math.log2(Math.max(exposure, 0.5));

export const stopsOf = ({ exposure, gain }: Setting, law: GainLaw): number => stopsOfExposure(exposure) + law(gain);

export const brightestOf = ({ exposure, gain }: ExposureLimits): Setting => ({
  exposure: nearestIn(exposure, stopsOfExposure, Infinity),
  gain: nearestIn(gain, (code) => code, Infinity),
});

export function startExposure(limits: ExposureLimits): ExposureState {
  const exposure = nearestIn(limits.exposure, stopsOfExposure, stopsOfExposure(limits.exposure.max * FIRST_SHARE));
  return {
    setting: { exposure, gain: limits.gain.min },
    isSettled: false,
    gainLaw: limits.gainLaw ?? learnGainLaw(limits.gain, []),
    gainChanges: [],
    // The meter undoes a gamma of 2.2, which an ISP may or may not have applied.
    response: limits.isFinished ? 1.6 : 1,
    errors: [],
    history: [],
    ...NEW_SEARCH,
  };
}

/** Compares what the last step did with what it should have done. */
function learn(state: ExposureState, seen: Brightness, limits: ExposureLimits): ExposureState {
  const { before, setting } = state;
  if (!before) return state;
  const didOvershoot = seen.error / before.seen.error < -0.5 && Math.abs(seen.error) > DEAD_BAND;
  const next = { ...state, before: undefined, overshoots: state.overshoots + Number(didOvershoot) };
  const { stops: measured, isRough } = changeBetween(before.seen, seen);
  const byExposure = stopsOfExposure(setting.exposure) - stopsOfExposure(before.setting.exposure);
  if (!limits.gainLaw && setting.gain !== before.setting.gain) {
    const stops = measured / state.response - byExposure;
    const change = { from: before.setting.gain, to: setting.gain, stops, isRough };
    const gainChanges = [...state.gainChanges, change].slice(-CHANGES_KEPT);
    return { ...next, gainChanges, gainLaw: learnGainLaw(limits.gain, gainChanges) };
  }
  const taken = stopsOf(setting, state.gainLaw) - stopsOf(before.setting, state.gainLaw);
  if (limits.isFinished && !isRough && Math.abs(taken) > DEAD_BAND)
    return { ...next, response: clamp(measured / taken, 0.8, 2.4) };
  return next;
}

/** Gain adds noise, so it is raised only once the exposure is at its longest. */
function settingFor(stops: number, state: ExposureState, limits: ExposureLimits): Setting {
  const longest = brightestOf(limits).exposure;
  const beyondLongest = stops - stopsOfExposure(longest);
  const withGain = (gain: number): Setting => ({
    exposure: nearestIn(limits.exposure, stopsOfExposure, stops - state.gainLaw(gain)),
    gain,
  });
  const { min, max, step } = limits.gain;
  if (beyondLongest <= state.gainLaw(min)) return withGain(min);
  const isBlind = !limits.gainLaw && state.gainChanges.every(({ isRough }) => isRough);
  const reach = isBlind ? Math.min(state.setting.gain + Math.max(BLIND_SHARE * (max - min), step), max) : max;
  const nearest = nearestIn({ min, max: reach, step }, state.gainLaw, beyondLongest);
  const lack = beyondLongest - state.gainLaw(nearest);
  // Behind an ISP, what was learnt of the gain is too rough to trade exposure against it.
  if (Math.abs(lack) <= TOLERANCE || limits.isFinished) return { exposure: longest, gain: nearest };
  // The aim lies between two steps of a coarse gain. The higher one is taken, with a shorter exposure.
  return withGain(lack > 0 && nearest + step <= reach ? nearest + step : nearest);
}

function step(state: ExposureState, error: number, seen: Brightness, limits: ExposureLimits): ExposureState {
  // One overshoot is to be expected from a clipped frame. More mean that the sensor is not doing what is thought.
  const boldness = 0.6 ** clamp(state.overshoots - 1, 0, 3);
  const wanted = (boldness * error) / state.response;
  const now = stopsOf(state.setting, state.gainLaw);
  const setting = settingFor(now + wanted, state, limits);
  const taken = stopsOf(setting, state.gainLaw) - now;
  const isSame = setting.exposure === state.setting.exposure && setting.gain === state.setting.gain;
  // Where the controls are coarse, the aim may lie between two values, and neither is worth moving to.
  const isNoBetter = Math.abs(taken) > 2 * Math.abs(wanted) - TOLERANCE / 2;
  if (isSame || isNoBetter) return { ...state, isSettled: true };
  // After a large step, what came before was measured too roughly to be compared with what comes next.
  const kept = Math.abs(error) > 3 * LARGE_ERROR ? [] : state.history;
  const history = kept.map((earlier) => earlier - taken * state.response);
  const before = { setting: state.setting, seen };
  return { ...state, setting, before, history, isSettled: false, errors: [], steps: state.steps + 1 };
}

function search(state: ExposureState, seen: Brightness, limits: ExposureLimits): ExposureState {
  const { errors, steps, fineSteps, overshoots } = state;
  const size = Math.abs(seen.error);
  const isObvious = size > (steps < QUICK_STEPS ? TOLERANCE : LARGE_ERROR) && overshoots < MOST_OVERSHOOTS;
  // A later frame that disagrees with the first one at this setting is flicker.
  if (isObvious && errors.length === 1) return step(state, seen.error, seen, limits);
  if (errors.length < FRAMES_TO_CONFIRM) return state;
  const tolerance = fineSteps === 0 ? TOLERANCE : DEAD_BAND - TOLERANCE / 2;
  const isNear = Math.abs(mean(errors)) <= tolerance + swingOf(errors);
  if (isNear || fineSteps >= MOST_FINE_STEPS) return { ...state, isSettled: true };
  return step({ ...state, fineSteps: fineSteps + 1 }, mean(errors), seen, limits);
}

function watch(state: ExposureState, seen: Brightness, limits: ExposureLimits): ExposureState {
  const change = changeOfLight(state.history);
  if (change === undefined) return state;
  // A small change was measured over many frames, so one frame after it is no reason to step again.
  const steps = Math.abs(change) > LARGE_ERROR ? 0 : QUICK_STEPS;
  return step({ ...state, ...NEW_SEARCH, steps }, change, seen, limits);
}

/** Makes a settled exposure prove itself again, as when the lens has changed the picture. */
export const reconsider = (state: ExposureState): ExposureState => ({
  ...state,
  ...NEW_SEARCH,
  steps: QUICK_STEPS,
  isSettled: false,
  errors: [],
  history: [],
});

function limitOf({ exposure, gain }: Setting, error: number, limits: ExposureLimits): ExposureState['limit'] {
  const brightest = brightestOf(limits);
  if (error > DEAD_BAND && exposure >= brightest.exposure && gain >= brightest.gain) return 'too-dark';
  if (error < -DEAD_BAND && exposure <= limits.exposure.min && gain <= limits.gain.min) return 'too-bright';
  return undefined;
}

/** Takes one frame that was exposed with `state.setting`. */
export function controlExposure(state: ExposureState, seen: Brightness, limits: ExposureLimits): ExposureState {
  const errors = [...state.errors, seen.error].slice(-FRAMES_TO_CONFIRM);
  const history = [...state.history, seen.error].slice(-FRAMES_REMEMBERED);
  const limit = limitOf(state.setting, seen.error, limits);
  const informed = { ...learn(state, seen, limits), errors, history, limit };
  return state.isSettled ? watch(informed, seen, limits) : search(informed, seen, limits);
}
