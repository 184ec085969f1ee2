// Meters each frame of one stream, lets it steer the sensor, and says what the sensor was doing.
import { traitsOf, type Code } from '@rx-v4l2/ioctl';
import { judgeBrightness, type Brightness } from '../automatic/brightness';
import { Developer } from '../automatic/developer';
import { meterFinished, meterRaw, samplesOf, withoutBlack, type Samples, type Zones } from '../automatic/meter';
import { sharpnessOf } from '../automatic/sharpness';
import { tuningOf } from '../automatic/tuning';
import type { CapturedFrame } from '../capture/frame';
import type { Task } from '../runtime/task';
import type { SensorState } from '../values/sensor-state';
import type { OpenSensor } from './open-sensor';
import { Steering, type Member } from './steering';

export interface SensorStream {
  /** Must be given every frame, in order. */
  stateOf(frame: CapturedFrame): SensorState;
  close(): void;
}

const NEUTRAL = { red: 1, blue: 1 };

class RawSensorStream implements SensorStream {
  private brightness: Brightness | undefined;

  constructor(
    private readonly member: Member,
    private readonly steering: Steering,
    /** Absent behind an ISP. */
    private readonly developer: Developer | undefined,
    private readonly bias: number,
  ) {}

  stateOf(frame: CapturedFrame): SensorState {
    const { member, steering } = this;
    const isLeading = steering.isLedBy(member);
    if (isLeading) steering.count(frame);
    const samples = frame.error ? undefined : samplesOf(frame.format, frame.planes[0]);
    const zones = samples && this.measure(samples, isLeading);
    // Before the slower work on colour, so that a write has the best chance of reaching the very next frame.
    if (isLeading) steering.exchange(member);
    if (zones) this.developer?.seeLight(zones, steering.exposure.isSettled);
    return this.describe();
  }

  close(): void {
    this.steering.leave(this.member);
  }

  private zonesOf(samples: Samples): Zones {
    const { developer } = this;
    if (!developer) return meterFinished(samples);
    const zones = meterRaw(samples);
    if (this.steering.exposure.isAtLeastGain) developer.seeBlack(zones);
    return withoutBlack(zones, developer.blackLevel);
  }

  private measure(samples: Samples, isLeading: boolean): Zones {
    const { developer, member } = this;
    const { exposure, focus } = this.steering;
    const zones = this.zonesOf(samples);
    const grey = developer && member.sensor.family === 'bayer' ? developer.curve.usual : NEUTRAL;
    this.brightness = judgeBrightness(zones, grey, this.bias, this.brightness?.aim);
    if (isLeading) {
      exposure.see(this.brightness, member.isFinished, focus?.isSearching ?? false);
      const blackLevel = developer?.blackLevel ?? 0;
      focus?.see(() => ({ sharpness: sharpnessOf(samples, blackLevel), layout: zones.green }), exposure.isSettled);
    }
    return zones;
  }

  private describe(): SensorState {
    const { developer, brightness, steering } = this;
    const { exposure, focus } = steering;
    const { notAutomatic, ...exposed } = exposure.describe();
    return {
      ...exposed,
      ...(focus && { focus: focus.position }),
      settled: steering.isSettled && (developer?.isSettled ?? true),
      notAutomatic: { ...notAutomatic, ...(focus?.whyNotAutomatic && { focus: focus.whyNotAutomatic }) },
      rotation: this.member.sensor.rotation,
      ...(developer && {
        development: developer.developmentWith(brightness ? exposure.digitalGainFor(brightness) : 1),
      }),
    };
  }
}

/** A sensor that finishes its own pictures can still be mounted the wrong way up. */
function onlyTurned({ rotation }: OpenSensor): SensorStream | undefined {
  if (rotation === 0) return undefined;
  const notAutomatic = { exposure: 'by-sensor', gain: 'by-sensor' } as const;
  return { stateOf: () => ({ settled: true, notAutomatic, rotation }), close: () => undefined };
}

/** Sets the sensor up for a stream of frames in the format `code`. Gives `undefined` if they need nothing. */
export function* startSensorStream(sensor: OpenSensor, code: Code, bias: number): Task<SensorStream | undefined> {
  if (sensor.family !== 'bayer' && sensor.family !== 'grey') return onlyTurned(sensor);
  const { family, layout } = traitsOf(code);
  const isFinished = family !== sensor.family;
  const member = { sensor, isFinished, isReadable: layout !== undefined && layout.type !== 'jpeg' };
  const tuning = tuningOf(sensor.name);
  const steering = yield* Steering.join(member, tuning);
  if (!steering) return onlyTurned(sensor);
  const developer = isFinished ? undefined : new Developer(tuning, family === 'bayer');
  return new RawSensorStream(member, steering, developer, bias);
}
