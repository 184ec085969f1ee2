// Joins the pure controller of the exposure to a sensor's controls.
import { constants as c } from '@rx-v4l2/ioctl';
import type { Brightness } from '../automatic/brightness';
import { brightestOf, controlExposure, reconsider, startExposure, stopsOf } from '../automatic/exposure';
import type { ExposureLimits, ExposureState, Setting } from '../automatic/exposure';
import type { GainLaw, Range } from '../automatic/gain-law';
import type { Tuning } from '../automatic/tuning';
import { wasSetByHand } from '../device/set-by-hand';
import type { Task } from '../runtime/task';
import { clamp } from '../values/numbers';
import type { NotAutomatic, SensorState } from '../values/sensor-state';
import { valueOf, type OpenSensor } from './open-sensor';
import { SteeredControls } from './steered-controls';

const { V4L2_CID_EXPOSURE: EXPOSURE, V4L2_CID_VBLANK: VBLANK, V4L2_CID_DIGITAL_GAIN: DIGITAL_GAIN } = c;
/** The first of these that the sensor has is steered. The others are left at their defaults. */
const GAINS = [c.V4L2_CID_ANALOGUE_GAIN, c.V4L2_CID_GAIN, DIGITAL_GAIN];
const TAKEOVERS = [EXPOSURE, ...GAINS, c.V4L2_CID_EXPOSURE_AUTO, c.V4L2_CID_AUTOGAIN];
const V4L2_EXPOSURE_MANUAL = 1;
/** Sensors need a few lines of each frame to themselves. */
const SPARE_LINES = 8;
const MOST_DIGITAL_STOPS = 4;
const LARGEST_ERROR_TO_FOCUS = 1.5;

function* exposesItself({ handle }: OpenSensor, controls: SteeredControls): Task<boolean> {
  const flags = controls.control(EXPOSURE)?.flags ?? [];
  if (flags.includes('inactive') || flags.includes('volatile')) return true;
  const mode = (yield* valueOf(handle, c.V4L2_CID_EXPOSURE_AUTO)) ?? V4L2_EXPOSURE_MANUAL;
  return mode !== V4L2_EXPOSURE_MANUAL || Boolean(yield* valueOf(handle, c.V4L2_CID_AUTOGAIN));
}

/** A vendor's driver for the same sensor may count its gain another way, which shows if its range breaks the law. */
function lawFromTable({ gainOf }: Tuning, id: number, { min, max }: Range): GainLaw | undefined {
  if (!gainOf || id !== c.V4L2_CID_ANALOGUE_GAIN) return undefined;
  const fits = gainOf(min) >= 0.5 && gainOf(min) <= 2 && gainOf(max) >= gainOf(min) && gainOf(max) <= 1000;
  return fits ? (code) => Math.log2(gainOf(code)) : undefined;
}

export class AutoExposure {
  /** Why nothing is steered, where that is no one control's fault. */
  private obstacle: NotAutomatic | undefined;
  private readonly gain: number;
  private readonly tableLaw: GainLaw | undefined;
  private state: ExposureState;
  private isWaiting = false;

  private constructor(
    readonly controls: SteeredControls,
    private readonly tuning: Tuning,
    private readonly height: number,
    private isFinished: boolean,
  ) {
    this.gain = GAINS.find((id) => controls.control(id)) ?? DIGITAL_GAIN;
    this.tableLaw = lawFromTable(tuning, this.gain, controls.range(this.gain));
    this.state = startExposure(this.limits);
  }

  /** Gives `undefined` for a source with no exposure, such as a test pattern. `isFinished` is for frames from an ISP. */
  static *open(sensor: OpenSensor, tuning: Tuning, isFinished: boolean): Task<AutoExposure | undefined> {
    const controls = yield* SteeredControls.open(sensor.handle, [EXPOSURE, ...GAINS], VBLANK);
    if (!controls.control(EXPOSURE)) return undefined;
    const exposure = new AutoExposure(controls, tuning, sensor.height, isFinished);
    if (yield* exposesItself(sensor, controls)) exposure.obstacle = 'by-sensor';
    return exposure;
  }

  get isAutomatic(): boolean {
    return !this.obstacle && (this.controls.isWritable(EXPOSURE) || this.controls.isWritable(this.gain));
  }

  get isSettled(): boolean {
    return this.hasRested && (this.state.isSettled || !this.isAutomatic);
  }

  /** Noise is least at the lowest gain. */
  get isAtLeastGain(): boolean {
    return this.shown.gain <= this.controls.range(this.gain).min;
  }

  /** Sets the first frame's exposure, so that it does not depend on what the last program left. */
  *start(sensor: OpenSensor, isReadable: boolean): Task {
    if (!isReadable) this.obstacle ??= 'unreadable';
    if (this.obstacle) return;
    const idle = GAINS.filter((id) => id !== this.gain);
    const defaults = idle.map((id) => [id, Number(this.controls.control(id)?.default)] as const);
    this.controls.want([...this.valuesOf(this.state.setting), ...defaults]);
    yield* this.exchange(sensor);
  }

  *exchange({ handle, nodes }: OpenSensor): Task {
    // A sensor that exposes itself must be asked over its bus, which is too slow to do for every frame.
    if (this.obstacle === 'by-sensor') return;
    if (wasSetByHand(handle.scope.kernel, nodes, TAKEOVERS)) this.controls.isTakenOver = true;
    yield* this.controls.exchange(handle);
  }

  /** While the lens is searching, its blur moves the highlights. So the exposure waits, unless the light is far off. */
  see(brightness: Brightness, isFinished: boolean, isFocusing: boolean): void {
    if (!this.isAutomatic || !this.hasRested) return;
    const waits = isFocusing && this.state.isSettled && Math.abs(brightness.error) < LARGEST_ERROR_TO_FOCUS;
    if (this.isWaiting && !waits) this.state = reconsider(this.state);
    this.isWaiting = waits;
    if (waits) return;
    // Another stream of the same sensor has taken over the metering, and its frames respond differently.
    if (isFinished !== this.isFinished) {
      this.isFinished = isFinished;
      this.state = startExposure(this.limits);
    }
    // The driver has the last word on what was set.
    this.state = controlExposure({ ...this.state, setting: this.shown }, brightness, this.limits);
    this.controls.want(this.valuesOf(this.state.setting));
  }

  /** Makes up for what a frame lacks while the sensor catches up, but only as far as the sensor itself could go. */
  digitalGainFor({ error }: Brightness): number {
    if (!this.isAutomatic || this.isSettled) return 1;
    const { gainLaw } = this.state;
    const headroom = stopsOf(brightestOf(this.limits), gainLaw) - stopsOf(this.shown, gainLaw);
    return 2 ** clamp(Math.min(error, headroom), 0, MOST_DIGITAL_STOPS);
  }

  describe(): Pick<SensorState, 'exposure' | 'gain' | 'limit' | 'notAutomatic'> {
    const hasGain = this.controls.control(this.gain) !== undefined;
    const ofExposure = this.obstacle ?? this.controls.whyNotAutomatic(EXPOSURE);
    const ofGain = hasGain ? (this.obstacle ?? this.controls.whyNotAutomatic(this.gain)) : undefined;
    const notAutomatic = { ...(ofExposure && { exposure: ofExposure }), ...(ofGain && { gain: ofGain }) };
    if (this.obstacle === 'by-sensor') return { notAutomatic };
    const { exposure, gain } = this.shown;
    const limit = this.isAutomatic ? this.state.limit : undefined;
    return { exposure, gain: 2 ** this.state.gainLaw(gain), ...(limit && { limit }), notAutomatic };
  }

  /** One frame more than the delay, because a write can come just too late for the frame that is starting. */
  private get hasRested(): boolean {
    return this.controls.hasRested(this.tuning.longestDelay + 1);
  }

  private get shown(): Setting {
    const { delays } = this.tuning;
    return {
      exposure: this.controls.shown(EXPOSURE, delays.exposure) ?? 0,
      gain: this.controls.shown(this.gain, delays.gain) ?? 0,
    };
  }

  private get limits(): ExposureLimits {
    const exposure = this.controls.range(EXPOSURE);
    // Some drivers allow an exposure that is longer than a frame, and the sensor then slows down to fit it.
    const frameLines = this.height + (this.controls.value(VBLANK) ?? Infinity);
    const max = exposure.max <= frameLines ? exposure.max : Math.max(frameLines - SPARE_LINES, exposure.min);
    const gain = this.controls.range(this.gain);
    return { exposure: { ...exposure, max }, gain, gainLaw: this.tableLaw, isFinished: this.isFinished };
  }

  private valuesOf({ exposure, gain }: Setting): [id: number, value: number][] {
    return [
      [EXPOSURE, exposure],
      [this.gain, gain],
    ];
  }
}
