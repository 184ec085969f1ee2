import type { Observable } from 'rxjs';
import { anything, drawing, keysOf, oneOf } from '../declare/checks';
import { fakeMedia } from '../declare/factories';
import type { FakeMedia, FakeSubdev } from '../declare/types';
import { paintLit } from '../light/lit-sensor';
import { colourChart, type FakeScene } from '../light/scene';
import { cameraModule2, cameraModule3, withEmbeddedPad } from './camera-modules';
import { HFLIP, VFLIP } from './controls';
import { rp1Cfe, unicam } from './pi-receivers';

/** Which Raspberry Pi to fake, and what its camera sees. A function is given the milliseconds since the stream started. */
export interface RaspberryPiOptions {
  /** 5 unless given. */
  readonly model?: 4 | 5;
  /** Those of `'upstream'` Linux unless given, or the `'vendor'`'s, as in Raspberry Pi OS. */
  readonly drivers?: 'upstream' | 'vendor';
  /** Camera Module 2, an imx219, unless given. Module 3 is an imx708 with a lens that moves. */
  readonly cameraModule?: 2 | 3;
  /** A colour chart unless given. */
  readonly scene?: FakeScene;
  /** How bright the light is: 1,000 unless given. A dim room has 100, and sunshine 50,000. */
  readonly lux?: number | ((time: number) => number);
  /** The light's colour, from a bulb's 2900 to daylight's 5800: 4600 unless given. */
  readonly kelvin?: number | ((time: number) => number);
  /** How far away the scene is, for Camera Module 3 to focus on: 1 unless given, and at least 0.06. */
  readonly metres?: number | ((time: number) => number);
  /** Starts with the links and the flips as a libcamera program leaves them. */
  readonly afterLibcamera?: boolean;
  /** A frame for each value, as on a fake video node. Without this, one comes every 33 ms. */
  readonly clock?: Observable<unknown>;
}

const numberFrom =
  (min: number, max = Infinity) =>
  (value: unknown, where: string): void => {
    if (typeof value === 'function' || (typeof value === 'number' && value >= min && value <= max)) return;
    const range = max === Infinity ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new RangeError(`${where} must be a number ${range}, or a function of time`);
  };

const checkOptions = keysOf<RaspberryPiOptions>({
  model: oneOf(4, 5),
  drivers: oneOf('upstream', 'vendor'),
  cameraModule: oneOf(2, 3),
  scene: drawing,
  lux: numberFrom(0),
  kelvin: numberFrom(2900, 5800),
  metres: numberFrom(0.06),
  afterLibcamera: oneOf(true, false),
  clock: anything,
});

function overTime(value: number | ((time: number) => number)): (time: number) => number {
  return typeof value === 'function' ? value : () => value;
}

/** libcamera rights an upside-down sensor with its flips, and leaves them on. */
function withFlipsOn(sensor: FakeSubdev): FakeSubdev {
  const controls = sensor.controls?.map((one) => (one.id === HFLIP || one.id === VFLIP ? { ...one, value: 1 } : one));
  return { ...sensor, controls };
}

/**
 * A Raspberry Pi 4 or 5 with a camera module that sees light. Its raw frames follow the sensor's exposure, gains and
 * flips, and the lens's focus, with the real module's delays, black level and colours, and with some noise.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { fakeKernel, raspberryPi } from '@rx-v4l2/testing';
 * import { take } from 'rxjs';
 *
 * // The lights go out after a second.
 * const kernel = fakeKernel([raspberryPi({ lux: (time) => (time < 1000 ? 500 : 0) })]);
 * camera({ width: 640, height: 480 }, { kernel })
 *   .pipe(take(60))
 *   .subscribe(({ sensor }) => console.log(sensor?.exposure, sensor?.limit));
 * ```
 */
export function raspberryPi(options: RaspberryPiOptions = {}): FakeMedia {
  checkOptions(options, 'options');
  const { model = 5, drivers = 'upstream', cameraModule = 2, afterLibcamera = false, clock } = options;
  const { scene = colourChart, lux = 1000, kelvin = 4600, metres = 1 } = options;
  const isVendor = drivers === 'vendor';
  const module = cameraModule === 2 ? cameraModule2() : cameraModule3(overTime(metres));
  const sensor = isVendor ? withEmbeddedPad(module) : module.sensor;
  const paint = paintLit(module.lit, { scene, lux: overTime(lux), kelvin: overTime(kelvin) });
  const wiring = { sensor: module.lit.name, isVendor, afterLibcamera, paint, clock };
  const receiver = model === 4 ? unicam(wiring) : rp1Cfe(wiring);
  return fakeMedia({
    ...receiver,
    model: receiver.driver,
    entities: [
      ...receiver.entities,
      afterLibcamera ? withFlipsOn(sensor) : sensor,
      ...(module.lens ? [module.lens] : []),
    ],
  });
}
