// What a sub-device can make of a format, found by trials on its sink and source pads.
import { codeValue, type Code, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { NodePort } from '../../device/node-port';
import type { Port } from '../../device/port';
import { offerFormat } from '../../negotiation/proposal';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { agree, sameSize } from '../../values/agreement';
import type { Rectangle, Size } from '../../values/types';
import { pixelFormatsFor } from '../bus-to-pixel';

/** One setting of a sub-device, in the order in which the kernel wants it made. */
export interface Pass {
  /** Absent if the pad has no format. */
  readonly sink?: Format;
  /** What the driver resets the crop to, if that can be set. */
  readonly crop?: Rectangle;
  /** If the driver scales by the sink's compose rectangle. */
  readonly compose?: Rectangle;
  readonly source: Format;
}

/** A format without what belongs to one kind of target or to a candidate. */
export function pictureOf(format: Format): Format {
  const { code, width, height, field, colorspace, transferFunction, ycbcrEncoding, quantization } = format;
  return { code, width, height, field, colorspace, transferFunction, ycbcrEncoding, quantization };
}

export function* tryOnPad(port: Port, format: Format): Task<Format | undefined> {
  return yield* ifAccepted(offerFormat(port, pictureOf(format), 'try'));
}

export function* currentTrial(port: Port): Task<Format | undefined> {
  return (yield* ifAccepted(port.getFormat('try'))) ?? (yield* ifAccepted(port.getFormat('active')));
}

function* resettableCrop(sink: Port, input: Size): Task<Rectangle | undefined> {
  const crop = yield* ifAccepted(sink.getSelection('crop', 'try'));
  // Some drivers keep an earlier trial's crop when the format changes.
  const whole = { left: 0, top: 0, width: input.width, height: input.height };
  return crop && (yield* ifAccepted(sink.setSelection('crop', whole, 'try')));
}

/** Every code that the source pad will give at the size that it has now. */
function* everyCode(source: Port, first: Format): Task<Format[]> {
  const formats = [first];
  const listed = yield* collect(source.codes('try'), 0);
  for (const { code } of listed) {
    if (formats.some((format) => format.code === code)) continue;
    const answer = yield* tryOnPad(source, { ...first, code });
    if (answer?.code === code) formats.push(answer);
  }
  return formats;
}

/**
 * The outputs for one input: each code, at the size that follows from the input and at `size` if the driver can scale.
 * Empty if the sink pad does not take the input as it is.
 */
export function* passesThrough(sinkPort: Port, sourcePort: Port, input: Format, size: Size): Task<Pass[]> {
  const sink = yield* tryOnPad(sinkPort, input);
  if (sink ? !agree(input, sink) : yield* currentTrial(sinkPort)) return [];
  const crop = yield* resettableCrop(sinkPort, input);
  const follows = yield* currentTrial(sourcePort);
  if (!follows) return [{ sink, crop, source: input }];
  // Not every driver carries the sink's format over by itself.
  const isCarried = sameSize(follows, input) && follows.code === input.code;
  const plain = isCarried ? follows : ((yield* tryOnPad(sourcePort, input)) ?? follows);
  const passes: Pass[] = (yield* everyCode(sourcePort, plain)).map((source) => ({ sink, crop, source }));
  if (sameSize(plain, size)) return passes;

  let compose: Rectangle | undefined;
  let scaled = yield* tryOnPad(sourcePort, { ...plain, width: size.width, height: size.height });
  if (!scaled || sameSize(scaled, plain)) {
    compose = yield* ifAccepted(sinkPort.setSelection('compose', { left: 0, top: 0, ...size }, 'try'));
    scaled = compose && (yield* tryOnPad(sourcePort, { ...plain, width: compose.width, height: compose.height }));
  }
  if (!scaled || sameSize(scaled, plain)) return passes;
  return [...passes, ...(yield* everyCode(sourcePort, scaled)).map((source) => ({ sink, crop, compose, source }))];
}

/** Whether a source pad has anything to do with a sink pad, which an entity of several inputs does not otherwise say. */
export function* dependsOn(source: Port, sink: Port, input: Format): Task<boolean> {
  const half = { ...input, width: Math.ceil(input.width / 2), height: Math.ceil(input.height / 2) };
  const answers: (Format | undefined)[] = [];
  for (const format of [half, input]) {
    yield* tryOnPad(sink, format);
    answers.push(yield* tryOnPad(source, format));
  }
  const [a, b] = answers;
  return !a || !b || !sameSize(a, b);
}

/** The pixel formats in which a video node can store a bus code, plainest first. */
export function* storedAs(node: NodePort, busCode: Code): Task<Code[]> {
  const plain = pixelFormatsFor(busCode);
  const { mediaCentric } = node.info;
  const listed = (yield* collect(node.codes(), mediaCentric ? codeValue(busCode) : 0)).map(({ code }) => code);
  if (!mediaCentric && listed.length === 0) return plain;
  return [...new Set([...plain.filter((code) => listed.includes(code)), ...(mediaCentric ? listed : [])])];
}
