import type { Code } from '@rx-v4l2/ioctl';
import { traitsOf } from './traits';

/** For someone who wants a picture: colour, then grey, then Bayer data, and last what `picture` cannot read. */
export function pictureFirst(code: Code): number {
  const { family, layout, cell } = traitsOf(code);
  if (!layout) return 4;
  // Sensors send one colour for two pixels. YUV with one for each is up to twice the bytes, and few programs read it.
  if (family === 'yuv') return cell[0] === 1 ? 1 : 0;
  return family === 'bayer' ? 3 : family === 'grey' ? 2 : 0;
}

/** RGB with fewer than eight bits a channel shows bands. */
export function isCoarse(code: Code): boolean {
  const { family, depth } = traitsOf(code);
  return family === 'rgb' && depth < 8;
}
