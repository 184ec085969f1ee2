// Reads `v4l2-ctl --list-formats-ext`: the "[0]: 'YUYV' (…)" style, and the older "Index : 0" one.
import type { FrameInterval, FrameSize } from '@rx-v4l2/core';
import { codeName, constants } from '@rx-v4l2/ioctl';
import type { FakeFormat } from '../declare/types';
import { LoadError } from '../files/load-error';
import { printedInterval } from './printed-interval';
import { readAll, token, whole, type Scanner } from './scanner';

/** The formats of one queue of a node. */
export interface FormatList {
  /** Such as `'Video Capture'`. */
  readonly queue: string;
  readonly multiPlanar: boolean;
  readonly formats: FakeFormat[];
  readonly line: number;
}

const LIST_START = token(/ioctl: VIDIOC_ENUM_FMT\b|\[\d+\]: '|Index ?: \d+ Type\b/);
const SIZE_LIST = token(/ioctl: VIDIOC_ENUM_FRAME(?:SIZES|INTERVALS)\b/);
const HEADER = token(/ioctl: VIDIOC_ENUM_FMT\b/);
const NEXT_LIST = token(/ioctl: VIDIOC_ENUM_FMT\b|\[0\]: '|Index ?: 0 Type\b/);
const TYPE = token(/Type ?: ((?:Video|Metadata|SDR) (?:Capture|Output|Overlay))( Multiplanar)?(?=\n| Pixel| \[)/);
const NEW_FORMAT = token(/\[(\d+)\]: '(.{0,4})(-BE)?' \(((?:(?!Size:|\]: ').){0,240}?)\)(?=\n)/);
const OLD_INDEX = token(/Index ?: (\d+)(?= )/);
const OLD_FORMAT = token(/Pixel Format ?: (?:0x\w{8} )?'(.{0,4})(-BE)?'(?: \(([a-z,\s-]{1,120})\))?/);
const OLD_NAME = token(/Name ?:(?:((?:(?!\nSize:|\nIndex ?:).){0,34})(?=\nSize:|\nIndex ?:)|([^\n]{0,64})(?=\n))/);
const DISCRETE_SIZE = token(/Size: Discrete (\d+)x(\d+)(?= )/);
const SIZE_SPAN = token(
  /Size: (?:Stepwise (\d+)x(\d+) - (\d+)x(\d+) with step (\d+)\/(\d+)|Continuous (\d+)x(\d+) - (\d+)x(\d+))(?= )/,
);
const DISCRETE_INTERVAL = token(/Interval: Discrete (-?[\d.,naif]+) ?s \((-?[\d.,naif]+) fps\)/);
const INTERVAL_SPAN = token(
  /Interval: (Stepwise|Continuous) ([\d.,]+) ?s - ([\d.,]+) ?s(?: with step ([\d.,]+) ?s)? (?:: )?\(([\d.,]+|inf)(?: fps)? ?- ?([\d.,]+|inf) fps(?: with step [\d.,]+ fps)?\)/,
);
const INSIDE = token(/\[\d+\]:(?! \w+:\/\/)|Index ?:|Pixel Format ?:|Size:|Interval:/);
const OPENINGS = ['[', 'Index', 'Type', 'Pixel Format', 'Name', 'Size:', 'Interval:'];

const flagNames: Record<string, number> = {
  compressed: constants.V4L2_FMT_FLAG_COMPRESSED,
  emulated: constants.V4L2_FMT_FLAG_EMULATED,
  ...{ 'continuous-bytestream': 0x4, 'dyn-resolution': 0x8, 'enc-cap-frame-interval': 0x10, 'csc-colorspace': 0x20 },
  ...{ 'csc-xfer-func': 0x40, 'csc-ycbcr': 0x80, 'csc-hsv': 0x80, 'csc-quantization': 0x100, 'meta-line-based': 0x200 },
};

type Size = FrameSize & { rates?: FrameInterval[] };

interface Entry {
  readonly format: FakeFormat & { sizes?: Size[] };
  readonly type?: (string | undefined)[];
  /** The line of its last size, or its own if it has none. */
  readonly line: number;
}

const decimal = (text: string | undefined): number => Number(text?.replace(',', '.') ?? 0);

/** A pixel format is named by four characters. The spaces that pad a shorter name may have been lost in pasting. */
function fourcc(letters = '', bigEndian: string | undefined): FakeFormat['code'] {
  const value = [...(letters && letters.padEnd(4))].reduceRight(
    (sum, letter) => sum * 256 + (letter.charCodeAt(0) & 0x7f),
    0,
  );
  return codeName(value + (bigEndian ? 2 ** 31 : 0));
}

/** Flags follow the description, in the same brackets. */
function splitFlags(text: string): { description: string; flags: number } {
  const parts = text.split(/, ?/);
  let flags = 0;
  const flagOf = (word = ''): number =>
    (Object.hasOwn(flagNames, word) ? flagNames[word] : /^0x[\da-f]{8}$/.test(word) && Number(word)) || 0;
  while (flagOf(parts.at(-1))) flags = (flags | flagOf(parts.pop())) >>> 0;
  return { description: parts.join(', '), flags };
}

function readInterval(scanner: Scanner): FrameInterval | undefined {
  const discrete = scanner.take(DISCRETE_INTERVAL);
  if (discrete) return { type: 'discrete', ...printedInterval(decimal(discrete[0]), decimal(discrete[1])) };
  const [kind, shortest, longest, stride, ...rates] = scanner.take(INTERVAL_SPAN) ?? [];
  if (!kind) return undefined;
  const min = printedInterval(decimal(shortest), Math.max(...rates.map(decimal)));
  const max = printedInterval(decimal(longest), Math.min(...rates.map(decimal)));
  if (kind === 'Continuous') return { type: 'continuous', min, max, step: { numerator: 1, denominator: 1 } };
  return { type: 'stepwise', min, max, step: stride === shortest ? min : printedInterval(decimal(stride)) };
}

function readSize(scanner: Scanner): Size | undefined {
  const { line } = scanner;
  const printed = (scanner.take(DISCRETE_SIZE) ?? scanner.take(SIZE_SPAN))?.filter((part) => part !== undefined);
  if (!printed) return undefined;
  const [minWidth = 0, minHeight = 0, maxWidth = 0, maxHeight = 0, stepWidth = 1, stepHeight = 1] = printed.map(
    (part) => whole(part, line),
  );
  const size: Size =
    printed.length === 2
      ? { type: 'discrete', width: minWidth, height: minHeight }
      : {
          type: printed.length === 6 ? 'stepwise' : 'continuous',
          minWidth,
          maxWidth,
          stepWidth,
          minHeight,
          maxHeight,
          stepHeight,
        };
  const rates = readAll(() => readInterval(scanner));
  if (rates.length > 0) size.rates = rates;
  return size;
}

function readEntry(scanner: Scanner, expected: number): Entry | undefined {
  const { line } = scanner;
  if (expected > 0 && scanner.sees(NEXT_LIST)) return undefined;
  const modern = scanner.take(NEW_FORMAT);
  const [index] = modern ?? scanner.take(OLD_INDEX) ?? [];
  if (index === undefined) return undefined;
  if (Number(index) !== expected) {
    throw new LoadError(`Format ${index.slice(0, 10)} stands where format ${expected} should. The dump is abridged.`, {
      line,
    });
  }
  let format: Entry['format'];
  let type: Entry['type'];
  if (modern) {
    format = { code: fourcc(modern[1], modern[2]), ...splitFlags(modern[3] ?? '') };
  } else {
    type = scanner.take(TYPE);
    const [code, name] = [scanner.take(OLD_FORMAT), scanner.take(OLD_NAME)];
    if (!type || !code || !name) throw scanner.failure('A format lacks its Type, Pixel Format or Name.');
    format = {
      code: fourcc(code[0], code[1]),
      description: (name[0] ?? name[1] ?? '').trim(),
      flags: splitFlags(code[2] ?? '').flags,
    };
  }
  let last = line;
  const sizes = readAll(() => {
    const start = scanner.line;
    const size = readSize(scanner);
    if (size) last = start;
    return size;
  });
  if (sizes.length > 0) format.sizes = sizes;
  return { format, type, line: last };
}

/**
 * v4l2-ctl prints nothing at the end of a list, so a list that was cut can look whole. One sign gives it away: every
 * entry has sizes, or intervals, except the very last.
 */
function checkEnding(entries: readonly Entry[]): void {
  const endsBare = <T>(items: readonly T[], has: (item: T) => unknown): boolean =>
    items.length > 1 && items.findIndex((item) => !has(item)) === items.length - 1;
  const formats = entries.map(({ format }) => format);
  const sizes = formats.flatMap((format): Size[] => format.sizes ?? []).filter(({ type }) => type === 'discrete');
  const last = entries.at(-1);
  const endsWithSize = last?.format.sizes?.at(-1) === sizes.at(-1);
  const lack = endsBare(formats, (format) => format.sizes)
    ? 'format has no sizes'
    : endsWithSize && endsBare(sizes, (size) => size.rates) && 'size has no intervals';
  if (lack) throw new LoadError(`The last ${lack}, unlike every other. The dump is cut short.`, { line: last?.line });
}

/** Reads the list that begins here, if one does. It is empty if the node has no such queue. */
export function readFormatList(scanner: Scanner): FormatList | undefined {
  if (!scanner.sees(LIST_START)) return undefined;
  const { line } = scanner;
  const header = scanner.take(HEADER);
  const stated = scanner.take(TYPE);
  const entries = readAll((count) => readEntry(scanner, count));
  if (!header && entries.length === 0) throw scanner.failure('Cannot read this format.');
  if (!scanner.sees(NEXT_LIST)) scanner.expectEnd(INSIDE, OPENINGS);
  checkEnding(entries);
  const [queue = entries.length > 0 ? 'Video Capture' : '', multiPlanar] = stated ?? entries[0]?.type ?? [];
  return { queue, multiPlanar: multiPlanar !== undefined, formats: entries.map(({ format }) => format), line };
}

/** Passes over the output of `--list-framesizes` or `--list-frameintervals`, which does not say whose sizes they are. */
export function skipSizeList(scanner: Scanner): boolean {
  if (!scanner.take(SIZE_LIST)) return false;
  while (readSize(scanner) ?? readInterval(scanner));
  return true;
}
