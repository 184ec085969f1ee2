import type { Observable } from 'rxjs';
import { checkFamily } from '../device/port';
import { portOf, type Target } from '../device/target';
import { record } from '../values/arguments';
import type { Settings } from '../values/types';
import { applyFirst } from './apply-to';
import { codesOf, readConstraints, type Constraints } from './constraints';
import { searchModes } from './search';
import { trials } from './trials';

/**
 * Settles a pad or a video node on the format and rate that best meet the constraints, and emits them. The result is
 * that of `target.modes().pipe(matching(constraints), bestFirst(), tryOn(target), applyTo(target))`, but it asks the
 * driver only what it needs to.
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
export function negotiate(target: Target, constraints: Constraints): Observable<Settings> {
  const { scope, open } = portOf(target);
  return scope.observe(function* (emit) {
    const wishes = readConstraints(record('constraints', constraints));
    const port = yield* open();
    checkFamily(port.type, codesOf(wishes));
    yield* applyFirst(port, { next: trials(port, searchModes(port, wishes)), close: () => undefined }, emit);
  });
}
