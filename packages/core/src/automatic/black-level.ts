import { percentile } from '../values/numbers';
import type { Zones } from './meter';

/** A few zones may lie below the black level by their noise. */
const DARKEST_SHARE = 0.03;

/** Nothing is darker than black, so a guess at the black level that lies above a frame's darkest zones was too high. */
export function lowerBlackLevel(guess: number, { red, green, blue }: Zones): number {
  const darkest = [red, green, blue].map((colour) => percentile(colour.toSorted(), DARKEST_SHARE));
  return Math.min(guess, ...darkest);
}
