import { busCodeNames, codeName, codeValue, pixelFormatNames } from '@rx-v4l2/ioctl';
import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { checkSize } from '../values/arguments';
import type {
  CodeInfo,
  Fraction,
  FrameInterval,
  FrameSize,
  Rectangle,
  SelectionTarget,
  Size,
  Which,
} from '../values/types';
import type { List } from './list';

export interface IntervalQuery extends Size {
  readonly code: number;
}

/** What a pad and a video node have in common, so that enumeration and negotiation are written once. */
export interface Port {
  readonly type: 'pad' | 'node';
  readonly handle: Handle;
  /** `pad 0`, or nothing for a video node. */
  readonly part: string | undefined;
  /** The place in the queue of `runtime/turns.ts` that a trial or a change on this port must ask for. */
  readonly claim: Claim;
  /**
   * The list of codes. Its query is a bus code, to list only the pixel formats that can store it, or 0 for all. With
   * `brief`, the descriptions are not decoded, which is faster.
   */
  codes(which: Which, brief?: boolean): List<number, CodeInfo>;
  sizes(which: Which): List<number, FrameSize>;
  intervals(which: Which): List<IntervalQuery, FrameInterval>;
  getFormat(which: Which): Task<Format>;
  setFormat(format: FormatRequest, which: Which): Task<Format>;
  /** Gives 0/0 if the driver does not know its rate. */
  getInterval(which: Which): Task<Fraction>;
  setInterval(interval: Fraction, which: Which): Task<Fraction>;
  getSelection(target: SelectionTarget, which: Which): Task<Rectangle>;
  setSelection(target: SelectionTarget, rectangle: Rectangle, which: Which): Task<Rectangle>;
  /**
   * Call this after `request` has failed with EINVAL, which can mean a bad value or a pad or stream that does not
   * exist. In the second case it throws an error that says so.
   */
  assertExists(request: string | undefined, which: Which): Task;
}

export const nameOf = ({ handle, part }: Port): string => (part ? `${handle.path} ${part}` : handle.path);

/**
 * Throws if all of the codes are pixel formats and the port is a pad, or all are bus codes and it is a video node. The
 * driver would report no error for this mistake, and would just pick a code of its own.
 */
export function checkFamily(type: Port['type'], codes: readonly CodeInput[]): void {
  const other = type === 'pad' ? pixelFormatNames : busCodeNames;
  const isForeign = (code: CodeInput): boolean =>
    typeof code === 'string' && !code.startsWith('0x') && !other.name(codeValue(code)).startsWith('0x');
  if (codes[0] === undefined || !codes.every(isForeign)) return;
  const name = codeName(codeValue(codes[0]));
  throw new RangeError(
    type === 'pad'
      ? `'${name}' is a pixel format, but a pad takes a media-bus code such as 'UYVY8_1X16'`
      : `'${name}' is a media-bus code, but a video node takes a pixel format such as 'YUYV'`,
  );
}

export function checkFormat(port: Port, format: FormatRequest): void {
  checkSize('A format', format);
  codeValue(format.code);
  checkFamily(port.type, [format.code]);
}

export const readFraction = ({ numerator, denominator }: Fraction): Fraction => ({ numerator, denominator });

export const readRectangle = ({ left, top, width, height }: Rectangle): Rectangle => ({ left, top, width, height });
