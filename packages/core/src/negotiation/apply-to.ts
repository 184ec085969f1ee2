import type { OperatorFunction } from 'rxjs';
import { nameOf, type Port } from '../device/port';
import { portOf, type Target } from '../device/target';
import { pullOperator, type Input } from '../runtime/pull-operator';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { saveAround } from '../transaction/saved-state';
import { transact } from '../transaction/transaction';
import { sameSize } from '../values/agreement';
import type { Settings } from '../values/types';
import type { Proposal } from './candidate';
import { isRequired, type Wishes } from './constraints';
import { Rejections } from './rejections';
import { completeFormat, offerFormat, readProposal } from './proposal';
import { rateMethod, rejectsUnknownRate, setRate } from './rate';

function* change(port: Port, proposal: Proposal, wishes: Wishes, rejections: Rejections): Task<Settings | undefined> {
  const request = yield* completeFormat(port, proposal);
  const canTellRate = proposal.interval ?? (!isRequired(wishes.frameRate) || (yield* rateMethod(port)));
  if (!canTellRate && rejectsUnknownRate(rejections, request, wishes)) return undefined;

  const format = yield* offerFormat(port, request, 'active');
  if (rejections.rejects(format, wishes)) return undefined;
  const listed = sameSize(format, request) || !proposal.mode ? proposal.interval : undefined;
  const interval = yield* setRate(port, { ...format, interval: listed }, wishes);
  const settings = { ...format, ...(interval && { interval }) };
  return rejections.rejects(settings, wishes) || rejectsUnknownRate(rejections, settings, wishes)
    ? undefined
    : settings;
}

export function applyFirst(port: Port, input: Input<Proposal>, emit?: Emit<Settings>): Task<Settings> {
  const rejections = new Rejections();
  return transact({
    scope: port.handle.scope,
    input,
    emit,
    attempt(proposal) {
      const wishes = readProposal(port, proposal);
      return {
        claim: port.claim,
        save: () => saveAround(port),
        change: () => change(port, proposal, wishes, rejections),
      };
    },
    explain: (refusal) => (rejections.isEmpty && refusal) || rejections.error(nameOf(port)),
  });
}

/**
 * An operator that sets a pad or a video node to the first candidate that works. It applies each candidate's format and
 * frame rate in turn, until what the driver really chose meets that candidate's constraints. It emits that, and
 * completes. A raw sensor has no frame rate to set, so there it adjusts the pauses between lines and frames (the
 * blanking).
 *
 * It is all or nothing. If a candidate does not work, if there is an error, or if you unsubscribe before the result, it
 * puts back what it changed. If no candidate works, the result is an {@link OverconstrainedError}.
 *
 * @example
 * ```ts
 * import { applyTo, bestFirst, matching, tryOn, withVideoNode } from '@rx-v4l2/core';
 *
 * withVideoNode('/dev/video0', (video) =>
 *   video.modes().pipe(matching({ width: 1280, frameRate: 30 }), bestFirst(), tryOn(video), applyTo(video)),
 * ).subscribe(({ code, width, height, interval }) => console.log(code, width, height, interval));
 * ```
 */
export function applyTo(target: Target): OperatorFunction<Proposal, Settings> {
  const { scope, open } = portOf(target);
  return pullOperator(scope, function* (input, emit) {
    yield* applyFirst(yield* open(), input, emit);
  });
}
