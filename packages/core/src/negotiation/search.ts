import type { Code } from '@rx-v4l2/ioctl';
import { nameOf, type Port } from '../device/port';
import { ModeTree } from '../enumeration/modes';
import { isCoarse } from '../formats/preference';
import type { Pull, Task } from '../runtime/task';
import { sameSize } from '../values/agreement';
import { toFrameRate } from '../values/fraction';
import { Heap } from '../values/heap';
import { describeFormat } from '../values/text';
import type { Mode, Size } from '../values/types';
import { Fitter, type Candidate } from './candidate';
import { lowest } from './constraints';
import type { Feed } from './feed';
import { gapFromUsualRate } from './fit-interval';
import { USUAL_SIZE } from './fit-size';
import { allowsCode, distance, unmet, unmetBySize } from './fitness';
import { frameTimeOf, rankOfFormat, termsOf, type Goal, type Rank } from './rank';
import { Rejections } from './rejections';

const areaOf = ({ width, height }: Size): number => width * height;

/**
 * Gives what `modes()`, `matching` and `bestFirst` give, in the same order, without walking the whole tree. A code's or
 * a size's own distance is the least that anything under it can have, so it is opened only when nothing better is left.
 */
export function searchModes(port: Port, goal: Goal, feed?: Feed): Pull<Candidate> {
  const { wishes } = goal;
  const tree = new ModeTree(port, 'active');
  const fitter = new Fitter(wishes, feed?.size);
  const heap = new Heap<Candidate | (() => Task)>();
  const slowed = new Set<string>();
  let found = false;

  const avoidsPoor = goal.wantsPicture ?? goal.avoidsPoorDefaults;
  const isSizeFree = !feed && !wishes.width && !wishes.height;
  const rankOf = (code: Code, size?: Size): Rank => ({
    rawness: Number(Boolean(avoidsPoor) && isCoarse(code)),
    oddSize: avoidsPoor && isSizeFree && size ? Math.max(areaOf(USUAL_SIZE) - areaOf(size), 0) : 0,
    ...rankOfFormat(goal, code, size),
    unsuitedCode: Number(feed?.codes?.includes(code) === false),
    unsuitedSize: Number(Boolean(feed && size && !sameSize(size, feed.size))),
  });

  /** `place` is where the driver lists it, by code, size and interval, which breaks the last ties. */
  function add(rank: Rank, place: readonly number[], entry: Candidate | (() => Task)): void {
    heap.push([...termsOf(rank), ...place], entry);
  }

  /** A sensor may go slower than any rate that it lists. Only applying can tell, so such a mode comes last. */
  function addSlowed({ interval, ...candidate }: Candidate, rank: Rank, place: readonly number[]): void {
    const key = describeFormat(candidate);
    if (!interval || toFrameRate(interval) < lowest(wishes.frameRate) || slowed.has(key)) return;
    slowed.add(key);
    add({ ...rank, rateDoubt: 1, distance: distance(candidate, wishes) }, place, candidate);
  }

  function addCandidates(mode: Mode, place: readonly number[]): void {
    for (const candidate of fitter.candidates(mode)) {
      const { code, interval } = candidate;
      const rank = {
        ...rankOf(code, candidate),
        distance: candidate.distance,
        frameTime: frameTimeOf(goal, interval && toFrameRate(interval)),
        oddRate: gapFromUsualRate(interval, mode.interval),
      };
      const failed = unmet(candidate, wishes);
      if (!failed) add(rank, place, candidate);
      if (failed === 'frameRate' && port.type === 'pad') addSlowed(candidate, rank, place);
    }
  }

  function addSize(mode: Mode, place: readonly number[]): void {
    const size = fitter.size(mode.size);
    if (unmetBySize(size, wishes)) return;
    let index = 0;
    add(rankOf(mode.code, size), [...place, 0], () =>
      tree.intervals(mode, (whole) => addCandidates(whole, [...place, index++])),
    );
  }

  function addCode(mode: Mode, place: number): void {
    if (mode.unlisted) return addCandidates(mode, [place, 0, 0]);
    if (!allowsCode(mode.code, wishes)) return;
    let index = 0;
    add(rankOf(mode.code), [place, 0, 0], () => tree.sizes(mode, (sized) => addSize(sized, [place, index++])));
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
    for (let next = heap.pop(); next; next = heap.pop()) {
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
