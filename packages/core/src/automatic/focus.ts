// Focuses by contrast: a coarse sweep, a few finer probes beside its best position, and then the lens is left still until
// the scene changes. Like the exposure's controller, it must be given only frames that show its last move.
import { clamp, mean } from '../values/numbers';
import { nearestIn, type Range } from './gain-law';

const SWEEP_POSITIONS = 7;
const FINE_PROBES = 3;
/** The sweep ends early once the sharpness has fallen to this share of its best. */
const PAST_THE_PEAK = 0.5;
/** If the best position is not this much sharper than the worst, there is nothing to focus on. */
const LEAST_PEAK = 1.3;
/** The scene has changed if its sharpness has by this factor, or its zones have by this share of their light. */
const SHARPNESS_CHANGE = 1.4;
const LAYOUT_CHANGE = 0.25;
/** A new search waits until the changed scene has been still for this many frames. */
const STILL_FRAMES = 6;
/** Added to every sharpness, so that two blank frames compare as equal. */
const FLOOR = 1e-6;

export interface View {
  readonly sharpness: number;
  /** The light in each zone. */
  readonly layout: Float32Array;
}

interface Probe {
  readonly position: number;
  readonly sharpness: number;
}

export type FocusState = { readonly position: number } & (
  | {
      readonly phase: 'sweeping' | 'refining';
      /** In order of position. */
      readonly probes: readonly Probe[];
      readonly probesLeft: number;
      /** Where the lens goes back to if there is nothing to focus on. */
      readonly home: number;
    }
  | { readonly phase: 'landing' }
  | { readonly phase: 'still'; readonly focusedOn: View; readonly latest: View; readonly changedFor: number }
);

type Search = Extract<FocusState, { phase: 'sweeping' | 'refining' }>;

const settable = (range: Range, position: number): number => nearestIn(range, (value) => value, position);

export function startFocus(range: Range, home: number): FocusState {
  return { phase: 'sweeping', position: range.min, probes: [], probesLeft: SWEEP_POSITIONS, home };
}

function aroundBest(probes: readonly Probe[]): { before?: Probe; best: Probe; after?: Probe } {
  const best = probes.reduce((a, b) => (b.sharpness > a.sharpness ? b : a));
  const index = probes.indexOf(best);
  return { before: probes[index - 1], best, after: probes[index + 1] };
}

/** Blur grows steadily on both sides of the peak, so the inverse of the sharpness is near to a parabola there. */
function peakOf(probes: readonly Probe[]): number {
  const { before, best, after } = aroundBest(probes);
  if (!before || !after) return best.position;
  const slopeTo = (other: Probe): number =>
    (1 / other.sharpness - 1 / best.sharpness) / (other.position - best.position);
  const curvature = (slopeTo(after) - slopeTo(before)) / (after.position - before.position);
  if (!(curvature > 0)) return best.position;
  const vertex = (best.position + after.position) / 2 - slopeTo(after) / (2 * curvature);
  return clamp(vertex, before.position, after.position);
}

/** Half way to one of the best position's neighbours: the sharper one, unless the other is much further away. */
function nextFineProbe(probes: readonly Probe[]): number {
  const { before, best, after } = aroundBest(probes);
  const promise = (other: Probe | undefined): number =>
    other ? other.sharpness * Math.abs(other.position - best.position) ** 2 : 0;
  const neighbour = promise(before) > promise(after) ? before : after;
  return (best.position + (neighbour ?? best).position) / 2;
}

function refine(search: Search, range: Range): FocusState {
  const position = settable(range, nextFineProbe(search.probes));
  const isNew = search.probes.every((probe) => probe.position !== position);
  if (search.probesLeft > 0 && isNew) return { ...search, phase: 'refining', position };
  return { phase: 'landing', position: settable(range, peakOf(search.probes)) };
}

function sweep(search: Search, sharpness: number, range: Range): FocusState {
  const { probes, probesLeft, home } = search;
  const { best } = aroundBest(probes);
  if (probesLeft > 0 && sharpness > PAST_THE_PEAK * best.sharpness) {
    const share = (SWEEP_POSITIONS - probesLeft) / (SWEEP_POSITIONS - 1);
    return { ...search, position: settable(range, range.min + share * (range.max - range.min)) };
  }
  const worst = Math.min(...probes.map((probe) => probe.sharpness));
  if (best.sharpness < LEAST_PEAK * worst) return { phase: 'landing', position: home };
  return refine({ ...search, probesLeft: FINE_PROBES }, range);
}

/** `strictness` is 1 to tell a new scene, and less to tell one that is moving. */
function differ(a: View, b: View, strictness: number): boolean {
  const ratio = (a.sharpness + FLOOR) / (b.sharpness + FLOOR);
  if (Math.abs(Math.log(ratio)) > strictness * Math.log(SHARPNESS_CHANGE)) return true;
  // Relative to each view's mean, so that brighter light is not a new scene.
  const meanOfA = Math.max(mean(a.layout), 0.01);
  const meanOfB = Math.max(mean(b.layout), 0.01);
  const changes = a.layout.map((light, zone) => Math.abs(light / meanOfA - (b.layout[zone] ?? 0) / meanOfB));
  return mean(changes) > strictness * LAYOUT_CHANGE;
}

/** Takes one frame that was seen with the lens at `state.position`. */
export function controlFocus(state: FocusState, view: View, range: Range): FocusState {
  const { position } = state;
  if (state.phase === 'landing') return { phase: 'still', position, focusedOn: view, latest: view, changedFor: 0 };
  if (state.phase === 'still') {
    const isNewAndStill = differ(view, state.focusedOn, 1) && !differ(view, state.latest, 0.5);
    const changedFor = isNewAndStill ? state.changedFor + 1 : 0;
    return changedFor < STILL_FRAMES ? { ...state, latest: view, changedFor } : startFocus(range, position);
  }
  const sharpness = view.sharpness + FLOOR;
  const others = state.probes.filter((probe) => probe.position !== position);
  const probes = [...others, { position, sharpness }].sort((a, b) => a.position - b.position);
  const search = { ...state, probes, probesLeft: state.probesLeft - 1 };
  return state.phase === 'sweeping' ? sweep(search, sharpness, range) : refine(search, range);
}
