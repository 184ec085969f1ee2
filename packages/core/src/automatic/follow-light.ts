// Smooths the estimates of the light's colour, so that the balance stands still in steady light and glides to a new one.
import { distanceBetween, mix, type Tint } from './light-curve';

/** An estimate this near changes nothing. */
const DEAD_BAND = 0.015;
/** One that is further off than this may be another light. It is, once a few in a row say so. */
const FAR = 0.08;
const ESTIMATES_OF_NEW_LIGHT = 3;
/** The share of the way that each estimate moves the balance: towards a new light, and otherwise. */
const GLIDE = 0.35;
const DRIFT = 0.1;
/** A glide ends this near to its estimate. */
const ARRIVED = 0.03;
/** In a noisy scene the estimates scatter, and one is far off only beyond this many times their usual step. */
const FAR_IN_SCATTERS = 3;
/** How much the latest step counts in that. */
const SHARE_OF_LATEST_STEP = 0.2;

export interface Balance {
  readonly tint: Tint;
  /** How many estimates in a row have been far off. */
  readonly doubts: number;
  readonly latest: Tint;
  /** The usual distance from one estimate to the next. */
  readonly scatter: number;
}

export const balanceAt = (tint: Tint): Balance => ({ tint, doubts: 0, latest: tint, scatter: 0 });

export const isGliding = ({ doubts }: Balance): boolean => doubts >= ESTIMATES_OF_NEW_LIGHT;

export function followLight(balance: Balance, estimate: Tint): Balance {
  const { tint, doubts, latest } = balance;
  const scatter = balance.scatter + SHARE_OF_LATEST_STEP * (distanceBetween(latest, estimate) - balance.scatter);
  const next = { tint, doubts: 0, latest: estimate, scatter };
  const distance = distanceBetween(tint, estimate);
  if (isGliding(balance)) {
    if (distance < ARRIVED) return { ...next, tint: estimate };
    return distance < scatter ? next : { ...next, tint: mix(tint, estimate, GLIDE), doubts };
  }
  if (distance > Math.max(FAR, FAR_IN_SCATTERS * scatter)) return { ...next, doubts: doubts + 1 };
  return distance < DEAD_BAND ? next : { ...next, tint: mix(tint, estimate, DRIFT) };
}
