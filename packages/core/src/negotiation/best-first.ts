import { concatMap, toArray, type MonoTypeOperatorFunction } from 'rxjs';
import { show } from '../values/arguments';
import type { Candidate } from './candidate';
import type { Wishes } from './constraints';
import { gapFromUsualRate } from './fit-interval';
import { codeRank } from './fitness';
import { compareRanks, type Rank } from './rank';

/**
 * An operator that sorts the candidates from {@link matching}. It waits for the source to complete, and then emits them
 * from best to worst. The best is the one nearest the ideals, with the lowest {@link Candidate.distance}. Ties go to
 * the code that you listed first, then to the rate nearest 30 frames a second, and then to the one that came first.
 *
 * @param score - Your own measure, which goes before the others. Like a distance, lower is better.
 *
 * @example
 * ```ts
 * import { bestFirst, matching, withVideoNode } from '@rx-v4l2/core';
 *
 * const largestFirst = withVideoNode('/dev/video0', (video) =>
 *   video.modes().pipe(
 *     matching({ frameRate: { min: 30 } }),
 *     bestFirst(({ width, height }) => -width * height),
 *   ),
 * );
 * ```
 */
export function bestFirst<T extends Candidate>(score?: (candidate: T) => number): MonoTypeOperatorFunction<T> {
  const ranked = (candidate: T): { candidate: T; own: number; rank: Rank } => {
    if (typeof candidate.distance !== 'number')
      throw new TypeError('bestFirst ranks candidates: put matching() before it');
    const own = score ? score(candidate) : 0;
    if (typeof own !== 'number' || Number.isNaN(own)) throw new TypeError(`A score must be a number, not ${show(own)}`);
    const codeOrder = codeRank(candidate.code, candidate.constraints as Wishes);
    const oddRate = gapFromUsualRate(candidate.interval, candidate.mode?.interval);
    return { candidate, own, rank: { distance: candidate.distance, codeOrder, oddRate } };
  };
  return (candidates) =>
    candidates.pipe(
      toArray(),
      concatMap((all) =>
        all
          .map(ranked)
          .sort((a, b) => a.own - b.own || compareRanks(a.rank, b.rank))
          .map(({ candidate }) => candidate),
      ),
    );
}
