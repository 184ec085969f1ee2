import { codeValue, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import { nameOf, type Port } from '../device/port';
import { hasKind } from '../errors/kernel-error';
import { ifAccepted } from '../runtime/optional';
import type { Pull, Task } from '../runtime/task';
import { guardingTrials } from '../transaction/guard-trials';
import { sameData, sameSize } from '../values/agreement';
import { toFrameRate } from '../values/fraction';
import { showSize } from '../values/text';
import type { Fraction, Offer } from '../values/types';
import type { Candidate, Proposal } from './candidate';
import { aim, isRequired, type Wishes } from './constraints';
import { fitInterval, nearestRate, USUAL_RATE } from './fit-interval';
import { distance, RATE_SLACK } from './fitness';
import { onlyListedRate, rateMethod, rejectsUnknownRate, statedInterval } from './rate';
import { Rejections } from './rejections';
import { completeFormat, readProposal, tryWithin } from './proposal';

/** The listed interval nearest to the wishes, for a size that has only now become definite. */
export function* intervalFor(port: Port, { code, width, height }: Offer, wishes: Wishes): Task<Fraction | undefined> {
  if (!wishes.frameRate) return undefined;
  const listed = yield* collect(port.intervals('try'), { code: codeValue(code), width, height });
  const intervals = listed.flatMap((interval) => fitInterval(interval, wishes) ?? []);
  return nearestRate(intervals, aim(wishes.frameRate, USUAL_RATE), wishes);
}

const keyOf = (proposal: Proposal): string => `${proposal.code} ${showSize(proposal)}`;

/**
 * Tries proposals on the driver, and gives the answers that meet their constraints. Each trial waits until it is
 * pulled.
 */
export function trials(port: Port, source: Pull<Proposal>): Pull<Candidate & Format> {
  const rejections = new Rejections();
  // Answers in which the driver swapped the code or changed a listed size. They were ranked as something else, so they
  // are given out last.
  const substitutes: (Candidate & Format)[] = [];
  let previous: { request: Format; wishes: Wishes; answer: Format } | undefined;
  let refusal: Error | undefined;
  let passed = false;
  const failed = new Set<string>();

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
    for (let proposal = yield* source(); proposal; proposal = yield* source()) {
      if (failed.has(keyOf(proposal))) continue;
      try {
        const candidate = yield* port.handle.scope.turns.take(port.claim, guardingTrials([port], trial(proposal)));
        if (candidate) return candidate;
      } catch (error) {
        // A webcam's firmware may fail one of the modes that it lists, and have nothing wrong with the next.
        const isOneMode = hasKind(error, 'io') && error.request === 'VIDIOC_TRY_FMT' && proposal.mode;
        if (!isOneMode && !hasKind(error, 'invalid-argument')) throw error;
        if (isOneMode) failed.add(keyOf(proposal));
        if (!refusal) yield* port.assertExists(error.request, 'try');
        refusal = error;
      }
    }
    if (!passed && !rejections.isEmpty) throw rejections.error(nameOf(port));
    if (!passed && refusal) throw refusal;
    return substitutes.shift();
  };
}

/**
 * Whether a listed rate can be promised without applying it. On a video node it cannot if the driver lists several
 * rates but has no way to read or set one. On a pad it cannot if a slower rate is wanted and the sensor lists only this
 * one, because such a sensor may well accept the slower rate.
 */
function* canPromiseRate(port: Port, answer: Candidate & Format, listed: Fraction): Task<boolean> {
  const rate = toFrameRate(listed);
  if (port.type === 'pad')
    return (
      aim(readProposal(port, answer).frameRate, rate) >= rate * (1 - RATE_SLACK) ||
      !(yield* onlyListedRate(port, answer))
    );
  if ((yield* statedInterval(port)) ?? (yield* onlyListedRate(port, answer))) return true;
  // A node that has no format yet, like one that is read from a dump, has no rate either until it is given a format.
  return !(yield* ifAccepted(port.getFormat('active')));
}

/** For a dry run: removes from each answer a listed rate that applying it might not give. */
export function withTrueRates(port: Port, answers: Pull<Candidate & Format>): Pull<Candidate & Format> {
  const rejections = new Rejections();
  let passed = false;
  return function* () {
    for (let answer = yield* answers(); answer; answer = yield* answers()) {
      const { interval, ...format } = answer;
      const wishes = readProposal(port, answer);
      // A rate that is not listed can still be required, if the driver has some way to tell it once it is applied.
      const isUntold = interval
        ? !(yield* canPromiseRate(port, answer, interval))
        : port.type === 'node' && isRequired(wishes.frameRate) && !(yield* rateMethod(port));
      if (isUntold && port.type === 'node' && rejectsUnknownRate(rejections, format, wishes)) continue;
      passed = true;
      return isUntold ? format : answer;
    }
    if (!passed && !rejections.isEmpty) throw rejections.error(nameOf(port));
    return undefined;
  };
}
