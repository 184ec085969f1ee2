import {
  printable,
  toFrameRate,
  type CameraConstraints,
  type NotAutomatic,
  type SensorState,
  type Settings,
} from '@rx-v4l2/core';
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

const LIMITS = {
  'too-dark': 'The scene is too dark for the sensor at this rate. A lower --rate allows a longer exposure.',
  'too-bright': 'The scene is too bright for the sensor, even at its shortest exposure.',
};

const OBSTACLES: Partial<Record<NotAutomatic, string>> = {
  'taken-over': 'another program set it',
  refused: 'the driver refuses to set it',
  unreadable: 'this format cannot be measured',
};

/** Lines that say why a raw sensor's photo may not be true. Empty if there is no such reason. */
export function sensorRemarks(sensor: SensorState | undefined): string {
  const lines = sensor?.limit ? [LIMITS[sensor.limit]] : [];
  for (const [setting, why] of Object.entries(sensor?.notAutomatic ?? {}))
    if (OBSTACLES[why]) lines.push(`The ${setting} was not adjusted, because ${OBSTACLES[why]}.`);
  return lines.map((line) => `${line}\n`).join('');
}
