import type { Format } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { checkFamily, type Port } from '../device/port';
import { portOf, type Target } from '../device/target';
import type { Emit } from '../runtime/scope';
import type { Pull, Task } from '../runtime/task';
import { followingSignal, type Reception } from '../transaction/follow-signal';
import { flag, record } from '../values/arguments';
import type { Settings } from '../values/types';
import { applyFirst } from './apply-to';
import { settingsOf, type Candidate } from './candidate';
import { codesOf, readConstraints, type Constraints } from './constraints';
import { feedOf } from './feed';
import type { Goal } from './rank';
import { searchReceived } from './received';
import { trials, withTrueRates } from './trials';

/** The last argument of {@link negotiate}. */
export interface NegotiateOptions {
  /** Emits what would be chosen, and leaves the device as it was. A rate that only applying would tell is absent. */
  readonly dryRun?: boolean;
}

/** The modes that meet the wishes, best first, each once it has passed its trial. */
function* candidatesFor(port: Port, goal: Goal, reception: Reception): Task<Pull<Candidate & Format>> {
  const feed = reception.signal ? undefined : yield* feedOf(port);
  return trials(port, yield* searchReceived(port, goal, reception, feed));
}

export function negotiateOn(port: Port, goal: Goal, emit?: Emit<Settings>): Task<Settings> {
  return followingSignal(port, undefined, function* (reception, keep) {
    return yield* applyFirst(port, { next: yield* candidatesFor(port, goal, reception), close: keep }, emit);
  });
}

function dryRunOn(port: Port, goal: Goal): Task<(Candidate & Format) | undefined> {
  return followingSignal(port, undefined, function* (reception) {
    return yield* withTrueRates(port, yield* candidatesFor(port, goal, reception))();
  });
}

/**
 * Settles a pad or a video node on the format and rate that best meet the constraints, and emits them. The result is
 * that of `target.modes().pipe(matching(constraints), bestFirst(), tryOn(target), applyTo(target))`, but it asks the
 * driver only what it needs to.
 *
 * It also heeds what feeds the target. A digital video receiver is first set to its signal, and with no signal the
 * result is an error of the kind `no-signal`. An analogue input is first set to the TV standard that it detects, if
 * it detects one. On a media-centric node, a tie goes to what suits the pad before it.
 *
 * @example
 * ```ts
 * import { negotiate, withVideoNode } from '@rx-v4l2/core';
 *
 * withVideoNode('/dev/video0', (video) =>
 *   negotiate(video, { width: 1280, height: 720, frameRate: { min: 30 }, code: ['MJPG', 'YUYV'] }),
 * ).subscribe(console.log);
 * ```
 */
export function negotiate(
  target: Target,
  constraints: Constraints,
  options: NegotiateOptions = {},
): Observable<Settings> {
  const { scope, open } = portOf(target);
  return scope.observe(function* (emit) {
    const wishes = readConstraints(record('constraints', constraints));
    const dryRun = flag('dryRun', record('options', options, ['dryRun']).dryRun ?? false);
    const port = yield* open();
    checkFamily(port.type, codesOf(wishes));
    if (dryRun) {
      const chosen = yield* dryRunOn(port, { wishes });
      if (chosen) emit(settingsOf(chosen));
    } else {
      yield* negotiateOn(port, { wishes }, emit);
    }
  });
}
