import type { Kernel } from '@rx-v4l2/ioctl';
import type { FrameTime } from '../automatic/delay';
import type { Tuning } from '../automatic/tuning';
import { V4l2Error } from '../errors/v4l2-error';
import type { Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { AutoExposure } from './auto-exposure';
import { AutoFocus } from './auto-focus';
import { unlessItFails, type OpenSensor } from './open-sensor';

/** One stream of a sensor. Each has handles of its own. */
export interface Member {
  readonly sensor: OpenSensor;
  /** Its frames have passed an ISP. */
  readonly isFinished: boolean;
  readonly isReadable: boolean;
}

const byKernel = new WeakMap<Kernel, Map<string, Steering>>();

function runningOn(kernel: Kernel): Map<string, Steering> {
  const running = byKernel.get(kernel) ?? new Map<string, Steering>();
  byKernel.set(kernel, running);
  return running;
}

/** While this is held, no control of the sensor is being set by hand, so none is overwritten. */
const claimOf = ({ handle, lens }: OpenSensor): Claim => ({ nodes: [handle.node, (lens ?? handle).node] });

/** The exposure and the focus of one sensor, for all of its streams. The frames of the oldest stream steer them. */
export class Steering {
  private readonly members: Member[] = [];
  private isExchanging = false;

  private constructor(
    readonly exposure: AutoExposure,
    readonly focus: AutoFocus | undefined,
  ) {}

  /** Gives `undefined` for a sensor with no exposure to steer. */
  static join(member: Member, tuning: Tuning): Task<Steering | undefined> {
    const { sensor, isFinished, isReadable } = member;
    const { scope, node } = sensor.handle;
    const running = runningOn(scope.kernel);

    function* begin(): Task<Steering | undefined> {
      const exposure = yield* AutoExposure.open(sensor, tuning, isFinished);
      if (!exposure) return undefined;
      const focus = yield* unlessItFails(AutoFocus.open(sensor));
      yield* exposure.start(sensor, isReadable);
      if (focus) yield* unlessItFails(focus.start(sensor, isReadable));
      return new Steering(exposure, focus);
    }

    function* enter(): Task<Steering | undefined> {
      const steering = running.get(node) ?? (yield* begin());
      if (steering) running.set(node, steering);
      steering?.members.push(member);
      return steering;
    }

    return scope.turns.take(claimOf(sensor), enter());
  }

  get isSettled(): boolean {
    return this.exposure.isSettled && (this.focus?.isSettled ?? true);
  }

  isLedBy(member: Member): boolean {
    return (this.members.find(({ isReadable }) => isReadable) ?? this.members[0]) === member;
  }

  leave(member: Member): void {
    const index = this.members.indexOf(member);
    if (index < 0) return;
    this.members.splice(index, 1);
    const { scope, node } = member.sensor.handle;
    if (this.members.length === 0) runningOn(scope.kernel).delete(node);
  }

  count(frame: FrameTime): void {
    this.exposure.controls.count(frame);
    this.focus?.controls.count(frame);
  }

  /** Reads and writes the controls beside the stream, because a write waits for the sensor's bus. */
  exchange({ sensor }: Member): void {
    const { scope } = sensor.handle;
    if (this.isExchanging || scope.hasEnded) return;
    this.isExchanging = true;
    const { exposure, focus } = this;
    function* both(): Task {
      yield* exposure.exchange(sensor);
      if (focus) yield* focus.exchange(sensor);
    }
    scope
      .observe(() => scope.turns.take(claimOf(sensor), both()))
      .subscribe({
        complete: () => (this.isExchanging = false),
        error: (error: Error) => {
          this.isExchanging = false;
          // The next frame tries again, and the stream itself reports an unplug.
          if (!(error instanceof V4l2Error)) scope.report(error);
        },
      });
  }
}
