import { concatMap, defer, throwIfEmpty, type OperatorFunction } from 'rxjs';
import type { Mode } from '../values/types';
import { Fitter, type Candidate } from './candidate';
import { readConstraints, type Constraints } from './constraints';
import { Rejections } from './rejections';

/**
 * Keeps the modes that can meet the required constraints, and narrows each to the size and rate nearest the ideals. A
 * mode whose size or rate is unknown is kept, for `tryOn` and `applyTo` to settle. It makes no call to the kernel.
 *
 * If the source completes without a match, the result is an `OverconstrainedError`.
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
