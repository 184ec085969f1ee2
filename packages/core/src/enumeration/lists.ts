// The three single enumerations. EINVAL at index 0 is either an empty list or a bad question; these find out which.
import { codeName, codeValue, errno } from '@rx-v4l2/ioctl';
import { collect, walk, type List } from '../device/list';
import type { IntervalQuery, Port } from '../device/port';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { showList, showSize } from '../values/text';
import type { CodeInfo, FrameInterval, FrameSize, Size, Which } from '../values/types';

type Objection = () => Task<string | undefined>;

function* enumerate<Q, T>(
  port: Port,
  which: Which,
  list: List<Q, T>,
  query: Q,
  emit: Emit<T>,
  ...objections: Objection[]
): Task {
  const end = yield* walk(list, query, emit);
  const { handle, part } = port;
  if (end === 'unsupported') {
    const advice = 'The driver does not list these. modes() and negotiate() work without them.';
    throw handle.error(-errno.ENOTTY, list.ioctl, { part, advice });
  }
  if (end === 'done') return;
  yield* port.assertExists(list.ioctl.name, which);
  for (const objection of objections) {
    const advice = yield* objection();
    if (advice) throw handle.error(-errno.EINVAL, list.ioctl, { part, advice });
  }
}

function* objectToCode(port: Port, which: Which, code: number): Task<string | undefined> {
  const offered = (yield* collect(port.codes(which), 0)).map((entry) => entry.code);
  if (offered.length === 0 || offered.some((other) => codeValue(other) === code)) return undefined;
  return `${codeName(code)} is not offered. The codes are: ${showList(offered)}.`;
}

function includes(offer: FrameSize, { width, height }: Size): boolean {
  if (offer.type === 'discrete') return offer.width === width && offer.height === height;
  const [stepWidth, stepHeight] = offer.type === 'stepwise' ? [offer.stepWidth, offer.stepHeight] : [1, 1];
  const isOnGrid = (value: number, min: number, max: number, step: number): boolean =>
    value >= min && value <= max && (value - min) % (step || 1) === 0;
  return (
    isOnGrid(width, offer.minWidth, offer.maxWidth, stepWidth) &&
    isOnGrid(height, offer.minHeight, offer.maxHeight, stepHeight)
  );
}

function showOffer(size: FrameSize): string {
  if (size.type === 'discrete') return showSize(size);
  const step = size.type === 'stepwise' ? ` in steps of ${size.stepWidth}x${size.stepHeight}` : '';
  return `${size.minWidth}x${size.minHeight} to ${size.maxWidth}x${size.maxHeight}${step}`;
}

function* objectToSize(port: Port, which: Which, query: IntervalQuery): Task<string | undefined> {
  const offered = yield* collect(port.sizes(which), query.code);
  if (offered.length === 0 || offered.some((size) => includes(size, query))) return undefined;
  return `${showSize(query)} is not offered for ${codeName(query.code)}. The sizes are: ${showList(offered.map(showOffer))}.`;
}

export function listCodes(port: Port, which: Which, busCode: number, emit: Emit<CodeInfo>): Task {
  return enumerate(port, which, port.codes(which), busCode, emit);
}

export function listSizes(port: Port, which: Which, code: number, emit: Emit<FrameSize>): Task {
  return enumerate(port, which, port.sizes(which), code, emit, () => objectToCode(port, which, code));
}

export function listIntervals(port: Port, which: Which, query: IntervalQuery, emit: Emit<FrameInterval>): Task {
  const objections = [() => objectToCode(port, which, query.code), () => objectToSize(port, which, query)];
  return enumerate(port, which, port.intervals(which), query, emit, ...objections);
}
