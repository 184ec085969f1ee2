// The part of a request that is not about the format.
import { codeName, codeValue, traitsOf } from '@rx-v4l2/ioctl';
import type { ControlValue } from '../device/control-values';
import { codesOf, constraintNames, type Wishes } from '../negotiation/constraints';
import { flag, record, show } from '../values/arguments';
import { readRequest, type CameraConstraints } from './request';

/** All that can be asked of one camera: a format, and how it is to be run. */
export interface CameraSettings extends CameraConstraints {
  /**
   * Whether a raw sensor's exposure, white balance and focus are found for it, and its frames get a `sensor`, with which
   * `@rx-v4l2/picture` makes true and upright pictures. It is on unless `code` names only Bayer formats. A webcam does
   * all that itself, and this does not switch it.
   */
  readonly automatic?: boolean;
  /** How many stops brighter than usual a raw sensor is to be exposed, from -4 to 4. Each stop doubles the light. */
  readonly exposureBias?: number;
  /**
   * Controls to set, as by `setControls`, each time that the stream starts. Setting a raw sensor's exposure, a gain or
   * its focus takes that over from `automatic`.
   */
  readonly controls?: Readonly<Record<string, ControlValue | bigint | boolean>>;
}

export const settingNames = [...constraintNames, 'automatic', 'exposureBias', 'controls'];

const LARGEST_BIAS = 4;

export interface CheckedSettings extends Required<Pick<CameraSettings, 'automatic' | 'exposureBias' | 'controls'>> {
  readonly wishes: Wishes;
}

function checkBias(bias: unknown): number {
  const rule = `exposureBias must be a number of stops from -${LARGEST_BIAS} to ${LARGEST_BIAS}, not ${show(bias)}`;
  if (typeof bias !== 'number') throw new TypeError(rule);
  if (!(Math.abs(bias) <= LARGEST_BIAS)) throw new RangeError(rule);
  return bias;
}

/** Whoever asks for Bayer data by name wants the sensor's own samples, and has an exposure of their own in mind. */
function namesOnlyBayer(wishes: Wishes): boolean {
  const codes = codesOf(wishes);
  return codes.length > 0 && codes.every((code) => traitsOf(codeName(codeValue(code))).family === 'bayer');
}

export function readSettings(settings: CameraSettings = {}): CheckedSettings {
  const { automatic, exposureBias = 0, controls = {}, ...constraints } = record('constraints', settings, settingNames);
  const wishes = readRequest(constraints);
  return {
    wishes,
    automatic: flag('automatic', automatic ?? !namesOnlyBayer(wishes)),
    exposureBias: checkBias(exposureBias),
    controls: record('controls', controls),
  };
}
