import { printable, toFrameRate, type CameraConstraints, type Settings } from '@rx-v4l2/core';
import { codeName, codeValue } from '@rx-v4l2/ioctl';

/** As close as a required rate has to be: 29.97 is 30. */
const SLACK = 0.002;

const round = (value: number): number => Number(value.toFixed(3));

/** A line that names each preference that a result does not meet. Empty if it meets them all. */
export function missedIdeals(wishes: CameraConstraints, { code, width, height, interval }: Settings): string {
  const results = [
    ['a width of', wishes.width, width, 0],
    ['a height of', wishes.height, height, 0],
    ['an aspect ratio of', wishes.aspectRatio, width / height, SLACK],
    ['a rate of', wishes.frameRate, interval && toFrameRate(interval), SLACK],
  ] as const;
  const missed = results.flatMap(([what, wish, result, slack]) => {
    const ideal = typeof wish === 'object' ? wish.ideal : undefined;
    const isMissed = ideal !== undefined && result !== undefined && Math.abs(result - ideal) > slack * ideal;
    return isMissed ? `${what} ${round(ideal)}` : [];
  });
  const codes = Array.isArray(wishes.code) ? (wishes.code as number[]) : [];
  if (codes.length > 0 && !codes.includes(codeValue(code))) missed.unshift(printable(codes.map(codeName).join(' or ')));
  return missed.length > 0
    ? `This is the nearest on offer. You asked for ${missed.join(', ')}; --exact would insist.\n`
    : '';
}
