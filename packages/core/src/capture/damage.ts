// Drivers pass on frames that were cut short on the way, and do not always mark them.
import type { Format } from '@rx-v4l2/ioctl';
import { traitsOf } from '../formats/traits';
import { readJpeg } from '../pixels/jpeg';

/** A driver may round `sizeImage` up and fill less, so a plane is short only if it cannot hold its lines. */
export function leastBytes({ code, height, planes = [] }: Format, index: number): number {
  const { bytesPerLine = 0, sizeImage = 0 } = planes[index] ?? {};
  const { isPlanar, cell } = traitsOf(code);
  const colourLines = isPlanar && planes.length === 1 ? 2 / (cell[0] * cell[1]) : 0;
  const lines = index === 0 ? height * (1 + colourLines) : height / cell[1];
  return Math.min(bytesPerLine * Math.floor(lines), sizeImage);
}

/** Gives the test for the frames of one stream. */
export function cutShortTest(format: Format): (planes: readonly Uint8Array[]) => boolean {
  if (format.code === 'MJPG' || format.code === 'JPEG')
    return ([first]) => !first || readJpeg(first).damage !== undefined;
  // Nothing says how long a frame in any other compressed format, or in a vendor's own, should be.
  const isOpen = ['compressed', 'unknown'].includes(traitsOf(format.code).family);
  const least = (format.planes ?? []).map((_, index) => (isOpen ? 0 : leastBytes(format, index)));
  const isShort = ({ length }: Uint8Array, index: number): boolean => length < (least[index] ?? 0);
  return (planes) => !planes[0]?.length || planes.some(isShort);
}
