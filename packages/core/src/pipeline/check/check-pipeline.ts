import type { Observable } from 'rxjs';
import { inspect } from '../../media/inspect';
import { deviceOf, type MediaGraph } from '../../media/media';
import { record } from '../../values/arguments';
import type { Finding } from '../../values/finding';
import { findProblems } from './find-problems';

/** Which pipeline to check. */
export interface CheckOptions {
  /** A capture node's entity name. Without it, every pipeline that reaches a capture node is checked. */
  readonly to?: string;
}

/**
 * Says why streaming would fail with EPIPE, by applying the kernel's link rules to the active state. It covers the side
 * branches that the kernel validates too. Emits one array, empty if all is well, and changes nothing.
 *
 * @example
 * ```ts
 * import { checkPipeline, withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) => checkPipeline(media, { to: 'RGB/YUV Capture' })).subscribe((findings) => {
 *   for (const { message } of findings) console.log(message);
 * });
 * // "Sensor A":0 -> "Debayer A":0: code RGB888_1X24 against SRGGB8_1X8.
 * ```
 */
export function checkPipeline(media: MediaGraph, options: CheckOptions = {}): Observable<Finding[]> {
  const { scope, open } = deviceOf(media);
  return scope.once(function* () {
    const { to } = record('options', options, ['to']);
    const device = yield* open();
    return findProblems(yield* scope.turns.take(device.claim, inspect(device, 'formats')), to);
  });
}
