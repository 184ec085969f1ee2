// Raspberry Pi's camera modules. Their colours are Raspberry Pi's calibrations, from libcamera's tuning files, rounded.
import { fakeSubdev } from '../declare/factories';
import type { FakePad, FakeSubdev } from '../declare/types';
import type { LitSensor } from '../light/lit-sensor';
import { FOCUS, integer, ROTATION } from './controls';
import { imx219 } from './imx219';
import { imx708 } from './imx708';

/** The bus code that Raspberry Pi OS gives the lines in which a sensor describes its frame. */
export const SENSOR_DATA = 0x7002;

export interface CameraModule {
  readonly sensor: FakeSubdev;
  readonly lens?: FakeSubdev;
  readonly lit: LitSensor;
  /** How many bytes long the sensor's embedded data is. */
  readonly embeddedWidth: number;
}

/** Both modules have their sensor upside down, and say so. */
function mounted(sensor: FakeSubdev): FakeSubdev {
  const rotation = integer(ROTATION, 'Camera Sensor Rotation', [180, 180, 180], ['read-only']);
  return { ...sensor, controls: [...(sensor.controls ?? []), rotation] };
}

// Far less noise than the real modules have, so that a test can judge a picture by single pixels.
const common = { electrons: 200_000, depth: 10, blackLevel: 64 / 1024, isUpsideDown: true };

export function cameraModule2(): CameraModule {
  const name = 'imx219 10-0010';
  const responses = [
    { kelvin: 2900, grey: [0.87, 1, 0.43], matrix: [2.12, -0.52, -0.6, -0.85, 2.8, -0.95, -0.27, -1.15, 2.42] },
    { kelvin: 4600, grey: [0.61, 1, 0.67], matrix: [2.18, -0.71, -0.47, -0.7, 2.76, -1.06, -0.25, -0.72, 1.97] },
    { kelvin: 5800, grey: [0.57, 1, 0.7], matrix: [2.32, -0.88, -0.44, -0.64, 2.58, -0.94, -0.29, -0.54, 1.83] },
  ];
  const gainOf = (code: number): number => 256 / (256 - code);
  return {
    sensor: mounted(imx219({ name })),
    lit: { ...common, name, gainOf, delays: { exposure: 2, gain: 1 }, linesToFill: 1464, responses },
    embeddedWidth: 16_384,
  };
}

/** `metres` is how far away the subject is at some time. */
export function cameraModule3(metres: (time: number) => number): CameraModule {
  const responses = [
    { kelvin: 2900, grey: [0.73, 1, 0.35], matrix: [1.72, -0.46, -0.26, -0.3, 1.57, -0.27, 0.15, -1.13, 1.98] },
    { kelvin: 4600, grey: [0.5, 1, 0.55], matrix: [1.53, -0.35, -0.18, -0.28, 1.67, -0.39, 0.01, -0.57, 1.56] },
    { kelvin: 5800, grey: [0.43, 1, 0.63], matrix: [1.57, -0.42, -0.15, -0.27, 1.59, -0.32, -0.03, -0.41, 1.44] },
  ];
  const gainOf = (code: number): number => 1024 / (1024 - code);
  // The lens is at 445 for the horizon, and moves 32 steps for each dioptre.
  const lens = { name: 'dw9807 10-000c', sharpAt: (time: number) => 445 + 32 / metres(time) };
  const controls = [integer(FOCUS, 'Focus, Absolute', [0, 1023, 480])];
  const delays = { exposure: 2, gain: 2 };
  return {
    sensor: mounted(imx708()),
    lens: fakeSubdev({ name: lens.name, function: 'lens', pads: [], controls }),
    lit: { ...common, name: 'imx708', gainOf, delays, linesToFill: 1464, responses, lens },
    embeddedWidth: 28_800,
  };
}

/** Raspberry Pi OS's drivers give a sensor a second pad, for its embedded data. */
export function withEmbeddedPad({ sensor, embeddedWidth }: CameraModule): FakeSubdev {
  const pad: FakePad = { formats: [{ code: SENSOR_DATA, sizes: [`${embeddedWidth}x1`] }] };
  // The mode is the first pad's, and no longer the last one's.
  const onChange: FakeSubdev['onChange'] = (change) =>
    sensor.onChange?.({ ...change, format: change.formats?.[0] ?? change.format });
  return { ...sensor, pads: [...sensor.pads, pad], onChange };
}
