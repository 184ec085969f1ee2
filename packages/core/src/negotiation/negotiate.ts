import type { Observable } from 'rxjs';
import { checkFamily, type Port } from '../device/port';
import { portOf, type Target } from '../device/target';
import type { Preference } from '../formats/preference';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { followingSignal } from '../transaction/follow-signal';
import { flag, record } from '../values/arguments';
import type { Settings } from '../values/types';
import { applyFirst } from './apply-to';
import { settingsOf } from './candidate';
import { codesOf, readConstraints, type Constraints, type Wishes } from './constraints';
import { feedOf } from './feed';
import { searchModes } from './search';
import { trials, withTrueRates } from './trials';

/** The last argument of {@link negotiate}. */
export interface NegotiateOptions {
  /** Emits what would be chosen, and leaves the device as it was. A rate that only applying would tell is absent. */
  readonly dryRun?: boolean;
}

export function* negotiateOn(
  port: Port,
  wishes: Wishes,
  { dryRun, preference }: NegotiateOptions & { preference?: Preference },
  emit: Emit<Settings>,
): Task {
  const chosen = yield* followingSignal(port, undefined, function* (signal, keep) {
    const next = trials(port, searchModes(port, wishes, signal ? { size: signal } : yield* feedOf(port), preference));
    if (dryRun) return yield* withTrueRates(port, next)();
    yield* applyFirst(port, { next, close: keep }, emit);
    return undefined;
  });
  if (chosen) emit(settingsOf(chosen));
}

/**
 * Settles a pad or a video node on the format and rate that best meet the constraints, and emits them. The result is
 * that of `target.modes().pipe(matching(constraints), bestFirst(), tryOn(target), applyTo(target))`, but it asks the
 * driver only what it needs to.
 *
 * It also heeds what feeds the target. A digital video receiver is first set to its signal, and with no signal the
 * result is an error of the kind `no-signal`. On a media-centric node, a tie goes to what suits the pad before it.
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
    yield* negotiateOn(port, wishes, { dryRun }, emit);
  });
}
