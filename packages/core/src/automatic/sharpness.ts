import { traitsOf } from '@rx-v4l2/ioctl';
import type { Samples } from './meter';

/** This many lines are read across, and as many down, so that edges in either direction count. */
const LINES = 6;
/** The subject is taken to be in this much of the middle. */
const MIDDLE = 2 / 3;
/**
 * Differences are taken over these distances, in samples. The short one finds the sharpest position, and the long ones
 * still rise above the noise when the picture is very blurred.
 */
const DISTANCES = [1, 4, 16];

function contrastAlong(values: Float32Array): number {
  let contrast = 0;
  for (const distance of DISTANCES) {
    let sum = 0;
    for (let at = distance; at < values.length; at++) {
      const difference = (values[at] ?? 0) - (values[at - distance] ?? 0);
      sum += difference * difference;
    }
    // A sharp edge shows in as many differences as the distance is long.
    contrast += sum / distance;
  }
  return contrast;
}

/** The contrast of a frame's detail, relative to its brightness. It means something only beside the same scene's. */
export function sharpnessOf({ format, bytes, stride, read }: Samples, blackLevel: number): number {
  const { family, order } = traitsOf(format.code);
  // Every second pixel is read, which in Bayer data can all be green.
  const green = family === 'bayer' ? order.indexOf('G') : 0;
  const evenAt = (share: number, side: number): number => Math.floor(((1 - MIDDLE) / 2 + share * MIDDLE) * side) & ~1;
  let contrast = 0;
  let light = 0;
  let count = 0;

  function readLine(x: number, y: number, stepX: number, stepY: number, length: number): void {
    const values = new Float32Array(length);
    for (let at = 0; at < length; at++) {
      const value = read(bytes, (y + at * stepY) * stride, x + at * stepX + green) / 0x10000 - blackLevel;
      values[at] = value;
      light += value;
    }
    contrast += contrastAlong(values);
    count += length;
  }

  const { width, height } = format;
  for (let line = 0; line < LINES; line++) {
    const share = (line + 0.5) / LINES;
    readLine(evenAt(0, width), evenAt(share, height), 2, 0, Math.floor((MIDDLE * width) / 2));
    readLine(evenAt(share, width), evenAt(0, height), 0, 2, Math.floor((MIDDLE * height) / 2));
  }
  // The floor keeps the noise of a black frame from passing for detail.
  return count === 0 ? 0 : contrast / count / Math.max(light / count, 0.01) ** 2;
}
