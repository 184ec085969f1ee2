import { codeValue, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import { nameOf, type Port } from '../device/port';
import { hasKind } from '../errors/kernel-error';
import type { Pull, Task } from '../runtime/task';
import { sameData, sameSize } from '../values/agreement';
import type { Fraction, Offer } from '../values/types';
import type { Candidate, Proposal } from './candidate';
import { aim, type Wishes } from './constraints';
import { fitInterval, nearestRate, USUAL_RATE } from './fit-interval';
import { distance } from './fitness';
import { Rejections } from './rejections';
import { completeFormat, readProposal, tryWithin } from './proposal';

/** The listed interval nearest to the wishes, for a size that has only now become definite. */
export function* intervalFor(port: Port, { code, width, height }: Offer, wishes: Wishes): Task<Fraction | undefined> {
  if (!wishes.frameRate) return undefined;
  const listed = yield* collect(port.intervals('try'), { code: codeValue(code), width, height });
  const intervals = listed.flatMap((interval) => fitInterval(interval, wishes) ?? []);
  return nearestRate(intervals, aim(wishes.frameRate, USUAL_RATE), wishes);
}

/** Puts each proposal to the driver, only when the next answer is wanted. */
export function trials(port: Port, source: Pull<Proposal>): Pull<Candidate & Format> {
  const rejections = new Rejections();
  // Where a driver swapped the code or a listed size, the proposal's rank no longer holds.
  const substitutes: (Candidate & Format)[] = [];
  let previous: { request: Format; wishes: Wishes; answer: Format } | undefined;
  let refusal: Error | undefined;
  let passed = false;

  function* answerTo(proposal: Proposal, wishes: Wishes): Task<Format> {
    const request = yield* completeFormat(port, proposal);
    // Candidates that differ only in rate share a trial, which on a webcam goes over USB.
    if (port.type === 'node' && sameData([previous?.request, previous?.wishes], [request, wishes]) && previous) {
      return previous.answer;
    }
    const answer = yield* tryWithin(port, request, proposal.mode?.size, wishes);
    previous = { request, wishes, answer };
    return answer;
  }

  function* trial(proposal: Proposal): Task<(Candidate & Format) | undefined> {
    const wishes = readProposal(port, proposal);
    const answer = yield* answerTo(proposal, wishes);
    const { mode } = proposal;
    const isListed = mode?.size?.type === 'discrete';
    const isSubstitute =
      codeValue(answer.code) !== codeValue(proposal.code) || (isListed && !sameSize(answer, proposal));
    const keepsRate = mode ? isListed && !isSubstitute : proposal.interval !== undefined;
    const interval = keepsRate ? proposal.interval : yield* intervalFor(port, answer, wishes);
    const settings = { ...answer, ...(interval && { interval }) };
    if (rejections.rejects(settings, wishes)) return undefined;
    const candidate = { ...settings, distance: distance(settings, wishes), constraints: wishes, ...(mode && { mode }) };
    passed = true;
    if (!isSubstitute || !mode) return candidate;
    if (!substitutes.some((other) => other.code === answer.code && sameSize(other, answer)))
      substitutes.push(candidate);
    return undefined;
  }

  return function* () {
    for (let proposal; (proposal = yield* source());) {
      try {
        const candidate = yield* port.handle.scope.turns.take(port.claim, trial(proposal));
        if (candidate) return candidate;
      } catch (error) {
        if (!hasKind(error, 'invalid-argument')) throw error;
        if (!refusal) yield* port.assertExists(error.request, 'try');
        refusal = error;
      }
    }
    if (!passed && !rejections.isEmpty) throw rejections.error(nameOf(port));
    if (!passed && refusal) throw refusal;
    return substitutes.shift();
  };
}
