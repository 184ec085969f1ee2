import { concatMap, defer, throwIfEmpty, type OperatorFunction } from 'rxjs';
import type { Mode } from '../values/types';
import { Fitter, type Candidate } from './candidate';
import { readConstraints, type Constraints } from './constraints';
import { Rejections } from './rejections';

/**
 * An operator that filters a device's modes by constraints. It keeps those that can meet the required ones, and turns
 * each into a {@link Candidate} with the size and rate nearest the ideals. A mode whose size or rate the driver does
 * not list is kept, for {@link tryOn} and {@link applyTo} to settle. It makes no call to the driver.
 *
 * If the source completes without a match, the result is an {@link OverconstrainedError}.
 *
 * @example
 * ```ts
 * import { matching, withVideoNode } from '@rx-v4l2/core';
 *
 * withVideoNode('/dev/video0', (video) =>
 *   video.modes().pipe(matching({ width: { min: 1280 }, frameRate: { min: 30 } })),
 * ).subscribe(({ code, width, height }) => console.log(code, width, height));
 * ```
 */
export function matching(constraints: Constraints): OperatorFunction<Mode, Candidate> {
  return (modes) =>
    defer(() => {
      const wishes = readConstraints(constraints);
      const fitter = new Fitter(wishes);
      const rejections = new Rejections();
      return modes.pipe(
        concatMap((mode) => fitter.candidates(mode).filter((candidate) => !rejections.rejects(candidate, wishes))),
        throwIfEmpty(() => rejections.error()),
      );
    });
}
