import type { Code } from '@rx-v4l2/ioctl';
import { traitsOf } from './traits';

/** Ranks pixel formats ahead of every ideal, though behind what is required. Lower is better. */
export type Preference = (code: Code) => number;

export const noPreference: Preference = () => 0;

/** For someone who wants a picture: colour, then grey, then Bayer data, and last what `picture` cannot read. */
export function pictureFirst(code: Code): number {
  const { family, layout } = traitsOf(code);
  if (!layout) return 3;
  return family === 'bayer' ? 2 : Number(family === 'grey');
}
