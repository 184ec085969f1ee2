import type { Code } from '@rx-v4l2/ioctl';
import { nameOf, type Port } from '../device/port';
import { ModeTree } from '../enumeration/modes';
import { noPreference } from '../formats/preference';
import type { Pull, Task } from '../runtime/task';
import { sameSize } from '../values/agreement';
import { toFrameRate } from '../values/fraction';
import { Heap } from '../values/heap';
import { describeFormat } from '../values/text';
import type { Mode, Size } from '../values/types';
import { Fitter, type Candidate } from './candidate';
import { lowest, type Wishes } from './constraints';
import type { Feed } from './feed';
import { gapFromUsualRate } from './fit-interval';
import { allowsCode, codeDistance, codeRank, distance, sizeDistance, unmet, unmetBySize } from './fitness';
import { Rejections } from './rejections';

/** More than any fitness distance. */
const SLOWED = 100;

/**
 * Gives what `modes()`, `matching` and `bestFirst` give, in the same order, without walking the whole tree. A code's or
 * a size's own distance is the least that anything under it can have, so it is opened only when nothing better is left.
 */
export function searchModes(port: Port, wishes: Wishes, feed?: Feed, preference = noPreference): Pull<Candidate> {
  const tree = new ModeTree(port, 'active');
  const fitter = new Fitter(wishes, feed?.size);
  const heap = new Heap<Candidate | (() => Task)>();
  const slowed = new Set<string>();
  let found = false;

  /** What breaks a tie in distance: the caller's order of codes, whether the node could take what arrives, the rate. */
  const tieBreaks = (code: Code, size?: Size, rateGap = 0): number[] => [
    codeRank(code, wishes),
    Number(feed?.codes?.includes(code) === false),
    Number(Boolean(feed && size && !sameSize(size, feed.size))),
    rateGap,
  ];

  /** A sensor may go slower than any rate that it lists. Only applying can tell, so such a mode comes last. */
  function addSlowed({ interval, ...candidate }: Candidate, rest: readonly number[]): void {
    const key = describeFormat(candidate);
    if (!interval || toFrameRate(interval) < lowest(wishes.frameRate) || slowed.has(key)) return;
    slowed.add(key);
    heap.push([preference(candidate.code), SLOWED + distance(candidate, wishes), ...rest], candidate);
  }

  function addCandidates(mode: Mode, codeIndex: number, sizeIndex: number, index: number): void {
    for (const candidate of fitter.candidates(mode)) {
      const gap = gapFromUsualRate(candidate.interval, mode.interval);
      const rest = [...tieBreaks(candidate.code, candidate, gap), codeIndex, sizeIndex, index];
      const failed = unmet(candidate, wishes);
      if (!failed) heap.push([preference(candidate.code), candidate.distance, ...rest], candidate);
      if (failed === 'frameRate' && port.type === 'pad') addSlowed(candidate, rest);
    }
  }

  function addSize(mode: Mode, codeIndex: number, sizeIndex: number): void {
    const size = fitter.size(mode.size);
    if (unmetBySize(size, wishes)) return;
    const least = codeDistance(mode.code, wishes) + sizeDistance(size, wishes);
    let index = 0;
    heap.push([preference(mode.code), least, ...tieBreaks(mode.code, size), codeIndex, sizeIndex, 0], () =>
      tree.intervals(mode, (whole) => addCandidates(whole, codeIndex, sizeIndex, index++)),
    );
  }

  function addCode(mode: Mode, codeIndex: number): void {
    if (mode.unlisted) return addCandidates(mode, codeIndex, 0, 0);
    if (!allowsCode(mode.code, wishes)) return;
    let index = 0;
    heap.push([preference(mode.code), codeDistance(mode.code, wishes), ...tieBreaks(mode.code), codeIndex, 0, 0], () =>
      tree.sizes(mode, (sized) => addSize(sized, codeIndex, index++)),
    );
  }

  /** The nearest offers may be among the modes that the search skipped, so to explain a failure it lists them all. */
  function* explain(): Task<Error> {
    const rejections = new Rejections();
    yield* tree.all((mode) => fitter.candidates(mode).forEach((candidate) => rejections.rejects(candidate, wishes)));
    return rejections.error(nameOf(port));
  }

  let codes = 0;
  heap.push([], () => tree.codes((mode) => addCode(mode, codes++)));

  return function* () {
    for (let next; (next = heap.pop());) {
      if (typeof next === 'function') {
        yield* next();
      } else {
        found = true;
        return next;
      }
    }
    if (!found) throw yield* explain();
    return undefined;
  };
}
