import type { Code, Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { Port } from '../../device/port';
import { offerFormat } from '../../negotiation/proposal';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf, sameSize } from '../../values/agreement';

/** What the driver makes of a format, or `undefined` if it refuses outright or has no formats here. */
export function tryFormat(port: Port, format: Format): Task<Format | undefined> {
  return ifAccepted(offerFormat(port, pictureOf(format), 'try'));
}

/** What the trials so far have made of a pad. An old driver keeps no trial state, and has only its active format. */
export function* currentTrial(port: Port): Task<Format | undefined> {
  return (yield* ifAccepted(port.getFormat('try'))) ?? (yield* ifAccepted(port.getFormat('active')));
}

/**
 * Tries a format on a source pad, once its sink pad has been set, and gives the result. It allows for two faults. Some
 * drivers answer with their active format although they stored the request, so the trial state is read back. Others
 * keep no trial state for that pad and answer with an empty format, and then the request is taken on trust.
 */
export function* tryOutput(source: Port, request: Format): Task<Format | undefined> {
  const isAsAsked = (format: Format | undefined): boolean => format?.code === request.code && sameSize(format, request);
  const answer = yield* tryFormat(source, request);
  if (isAsAsked(answer)) return answer;
  const stored = yield* currentTrial(source);
  if (isAsAsked(stored)) return stored;
  return answer?.code === '0x0000' && stored?.code === '0x0000' && (yield* canBeSet(source))
    ? request
    : (answer ?? stored);
}

/**
 * Tells such a driver from a fake that was loaded from a dump, whose pads cannot be set and really have no known
 * format.
 */
function* canBeSet(port: Port): Task<boolean> {
  return (yield* ifAccepted(port.setFormat(yield* port.getFormat('try'), 'try'))) !== undefined;
}

export function* listedCodes(port: Port): Task<Code[]> {
  return [...new Set((yield* collect(port.codes('try', true), 0)).map(({ code }) => code))];
}
