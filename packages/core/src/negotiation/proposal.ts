import { codeName, codeValue, type Format, type FormatRequest } from '@rx-v4l2/ioctl';
import { checkFamily, checkFormat, type Port } from '../device/port';
import { keptColorimetry, UNSTATED } from '../formats/colorimetry';
import { ifAccepted, ifSupported } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { checkInterval, record } from '../values/arguments';
import type { FrameSize, Which } from '../values/types';
import type { Proposal } from './candidate';
import { codesOf, readConstraints, type Wishes } from './constraints';
import { coarserFits } from './fit-size';
import { unmetBySize } from './fitness';

export function readProposal(port: Port, proposal: Proposal): Wishes {
  if (!('width' in record('A candidate', proposal))) {
    throw new TypeError('A candidate needs a code, a width and a height: put matching() after modes()');
  }
  checkFormat(port, proposal);
  if (proposal.interval) checkInterval(proposal.interval);
  const wishes = readConstraints(proposal.constraints);
  checkFamily(port.type, codesOf(wishes));
  return wishes;
}

/**
 * Fills in what a request leaves out from the current format. Otherwise a change of size would also reset the field
 * order (interlacing) and the colour space.
 */
export function* completeFormat(port: Port, request: FormatRequest): Task<Format> {
  const current = request.field && request.colorspace ? undefined : yield* ifAccepted(port.getFormat('active'));
  const code = codeName(codeValue(request.code));
  const kept = current ? keptColorimetry(current, code) : UNSTATED;
  return {
    code,
    width: request.width,
    height: request.height,
    field: request.field ?? current?.field ?? 'any',
    colorspace: request.colorspace ?? kept.colorspace,
    transferFunction: request.transferFunction ?? kept.transferFunction,
    ycbcrEncoding: request.ycbcrEncoding ?? kept.ycbcrEncoding,
    quantization: request.quantization ?? kept.quantization,
    ...(request.planes && { planes: request.planes.map((plane) => ({ bytesPerLine: 0, sizeImage: 0, ...plane })) }),
  };
}

/**
 * Sets or tries a format, and gives the driver's answer. If the driver has no way to set one, gives its fixed format.
 */
export function* offerFormat(port: Port, request: Format, which: Which): Task<Format> {
  const answer = yield* ifSupported(port.setFormat(request, which));
  if (answer) return answer;
  // A video node's driver need not implement TRY_FMT. The request is then taken on trust until it is applied.
  if (port.type === 'node' && which === 'try') return request;
  return yield* port.getFormat('active');
}

/**
 * Tries a format. A size picked from a range may not be one that the driver can give, so if it rounds the size to one
 * that breaks the constraints, rounder sizes are tried.
 */
export function* tryWithin(port: Port, request: Format, offer: FrameSize | undefined, wishes: Wishes): Task<Format> {
  const first = yield* offerFormat(port, request, 'try');
  if (offer?.type === 'discrete' || !unmetBySize(first, wishes)) return first;
  for (const size of coarserFits(offer, wishes, request)) {
    const answer = yield* offerFormat(port, { ...request, ...size }, 'try');
    if (!unmetBySize(answer, wishes)) return answer;
  }
  return first;
}
