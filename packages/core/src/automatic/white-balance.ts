// Finds the colour of the light. The average of a scene would do, until a lawn or a red wall fills the view. So it looks
// for things that could be grey: their tint lies near the curve of real lights, and they are bright, since nothing
// reflects more than white. How much of the view they fill counts for little.
import { mean } from '../values/numbers';
import { distanceBetween, mix, tintOf, type LightCurve, type Tint } from './light-curve';
import { ZONES, type Zones } from './meter';

/** Below this, a zone's tint is mostly noise and the error of the black level. */
const FAINTEST = 0.004;
/** In a frame that is darker than this, even the brightest zones may be so only by their noise. */
const FAINTEST_FRAME = 0.008;
/** Tints this near to each other are taken for one. */
const SAME_TINT = 0.06;
const MOST_CANDIDATES = 12;
/** Zones are sorted into bands of brightness, half a stop each. A tint that occurs in several is likelier to be grey. */
const BANDS = 10;
/** A band counts in full once this many zones are in it, which is 1.5% of the view. */
const ENOUGH_ZONES = 6;
/** The evidence that is granted to a guess from the average, for scenes in which nothing could be grey. */
const EVIDENCE_OF_AVERAGE = 0.03;
/** Candidates are blended by this power of their evidence, so that two near equals do not take turns. */
const DECISIVENESS = 4;

interface Patch extends Tint {
  /** Its green, as a share of the brightest patch's. */
  readonly lightness: number;
  readonly band: number;
  /** From 0 to 1: how likely a light of its tint is. */
  readonly likelihood: number;
}

interface Candidate {
  readonly tint: Tint;
  readonly evidence: number;
}

function patchesOf({ red, green, blue, clipped }: Zones, curve: LightCurve): Patch[] {
  let brightest = 0;
  for (let zone = 0; zone < ZONES; zone++) if (!clipped[zone]) brightest = Math.max(brightest, green[zone] ?? 0);
  const patches: Patch[] = [];
  for (let zone = 0; zone < ZONES; zone++) {
    const r = red[zone] ?? 0;
    const g = green[zone] ?? 0;
    const b = blue[zone] ?? 0;
    if (clipped[zone] || Math.min(r, g, b) < FAINTEST) continue;
    const tint = tintOf({ red: r / g, blue: b / g });
    const lightness = g / brightest;
    const band = Math.min(Math.floor(-2 * Math.log2(lightness)), BANDS - 1);
    const likelihood = Math.exp(-0.5 * (curve.nearest(tint).distance / curve.slack) ** 2);
    patches.push({ red: tint.red, blue: tint.blue, lightness, band, likelihood });
  }
  return patches;
}

/** Takes the patches of about the same tint as `seed` for grey. */
function weigh(seed: Patch, patches: readonly Patch[]): Candidate {
  const counts = new Float32Array(BANDS);
  const sums = new Float32Array(BANDS);
  const total = { red: 0, blue: 0, weight: 0 };
  for (const patch of patches) {
    if (distanceBetween(patch, seed) > SAME_TINT) continue;
    const weight = patch.lightness ** 2;
    counts[patch.band] = (counts[patch.band] ?? 0) + 1;
    sums[patch.band] = (sums[patch.band] ?? 0) + weight;
    total.red += weight * patch.red;
    total.blue += weight * patch.blue;
    total.weight += weight;
  }
  let evidence = 0;
  for (let band = 0; band < BANDS; band++) evidence += (sums[band] ?? 0) / Math.max(counts[band] ?? 0, ENOUGH_ZONES);
  const tint = { red: total.red / total.weight, blue: total.blue / total.weight };
  return { tint, evidence: evidence * seed.likelihood };
}

/** The most promising patches, each of a tint of its own. */
function seedsAmong(patches: readonly Patch[]): Patch[] {
  const promise = ({ lightness, likelihood }: Patch): number => lightness * likelihood;
  const promising = patches.filter((patch) => promise(patch) > 0.02).sort((a, b) => promise(b) - promise(a));
  const seeds: Patch[] = [];
  for (const patch of promising) {
    if (seeds.every((seed) => distanceBetween(seed, patch) > SAME_TINT / 2)) seeds.push(patch);
    if (seeds.length === MOST_CANDIDATES) break;
  }
  return seeds;
}

/** Half way from the usual light to the one nearest to the average, since the average may be the scene's own colour. */
function guessFromAverage(patches: readonly Patch[], curve: LightCurve): Candidate {
  const average = { red: 0, blue: 0 };
  for (const { red, blue } of patches) {
    average.red += red / patches.length;
    average.blue += blue / patches.length;
  }
  return { tint: mix(tintOf(curve.usual), curve.nearest(average).tint, 0.5), evidence: EVIDENCE_OF_AVERAGE };
}

/** Gives `undefined` for a frame that is too dark or too bright to show any colour. */
export function estimateLight(zones: Zones, curve: LightCurve): Tint | undefined {
  if (mean(zones.green) < FAINTEST_FRAME) return undefined;
  const patches = patchesOf(zones, curve);
  if (patches.length < ENOUGH_ZONES) return undefined;
  const guess = guessFromAverage(patches, curve);
  let tint = guess.tint;
  let weight = guess.evidence ** DECISIVENESS;
  for (const seed of seedsAmong(patches)) {
    const candidate = weigh(seed, patches);
    const own = candidate.evidence ** DECISIVENESS;
    weight += own;
    tint = mix(tint, candidate.tint, own / weight);
  }
  return tint;
}
