import { codeName, codeValue, type Format, type FormatRequest } from '@rx-v4l2/ioctl';
import { checkFamily, checkFormat, type Port } from '../device/port';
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

/** Fills a request's gaps from the current format, so that field order and colorimetry are not reset by accident. */
export function* completeFormat(port: Port, request: FormatRequest): Task<Format> {
  const current = request.field && request.colorspace ? undefined : yield* ifAccepted(port.getFormat('active'));
  return {
    code: codeName(codeValue(request.code)),
    width: request.width,
    height: request.height,
    field: request.field ?? current?.field ?? 'any',
    colorspace: request.colorspace ?? current?.colorspace ?? 'default',
    transferFunction: request.transferFunction ?? current?.transferFunction ?? 'default',
    ycbcrEncoding: request.ycbcrEncoding ?? current?.ycbcrEncoding ?? 'default',
    quantization: request.quantization ?? current?.quantization ?? 'default',
    ...(request.planes && { planes: request.planes.map((plane) => ({ bytesPerLine: 0, sizeImage: 0, ...plane })) }),
  };
}

/** Sets a format. A pad that cannot be set answers with the one that it has. */
export function* offerFormat(port: Port, request: Format, which: Which): Task<Format> {
  const answer = yield* ifSupported(port.setFormat(request, which));
  if (answer) return answer;
  // TRY_FMT is optional on a video node, which can then tell only when the format is applied.
  if (port.type === 'node' && which === 'try') return request;
  return yield* port.getFormat('active');
}

/** Tries a format. A range is only a hint: if the driver rounds the size out of bounds, coarser sizes are tried. */
export function* tryWithin(port: Port, request: Format, offer: FrameSize | undefined, wishes: Wishes): Task<Format> {
  const first = yield* offerFormat(port, request, 'try');
  if (offer?.type === 'discrete' || !unmetBySize(first, wishes)) return first;
  for (const size of coarserFits(offer, wishes, request)) {
    const answer = yield* offerFormat(port, { ...request, ...size }, 'try');
    if (!unmetBySize(answer, wishes)) return answer;
  }
  return first;
}
