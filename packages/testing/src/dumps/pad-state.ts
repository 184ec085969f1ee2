// Reads what `media-ctl -p` prints in brackets under a pad.
import type { CodeInput, Format, Rectangle, SelectionTarget } from '@rx-v4l2/core';
import { busCodeNames, codeName, names, type Names } from '@rx-v4l2/ioctl';
import type { FakeStream } from '../declare/types';
import { LoadError } from '../files/load-error';
import { whole } from './scanner';

/** Names from before 2015, and from kernels that never reached upstream. */
const aliases = new Map<string, CodeInput>([
  ['unknown', 0],
  ['METADATA_8', 'META_8'],
  ['SENSOR_DATA', 0x7002],
  ['ARGB32', 'ARGB8888_1X32'],
  ['RBG24', 'RBG888_1X24'],
  ['RGB32', 'RGB888_1X32_PADHI'],
]);

/**
 * Turns the names of bus codes in one dump into codes. A vendor's kernel can have names that Linux 6.12 lacks. The dump
 * does not give their numbers, so each gets a made-up one, which is enough to compare the two ends of a link.
 */
export class CodeBook {
  private readonly standIns = new Map<string, number>();

  private readonly printedNames = new Map<string, string>();

  /** What the dump calls each code that the library can only show as a number. */
  get codeNames(): Record<string, string> | undefined {
    return this.printedNames.size > 0 ? Object.fromEntries(this.printedNames) : undefined;
  }

  code(name: string): CodeInput {
    const code = this.lookUp(name);
    if (typeof code === 'number' && code !== 0 && !/^0x/i.test(name)) this.printedNames.set(codeName(code), name);
    return code;
  }

  private lookUp(name: string): CodeInput {
    const short = name.replace(
      /^([UVY]{4})(1_5X8|2X8)?$/,
      (_, order: string, bus = '1X16') => `${order}8_${bus as string}`,
    );
    const depth = /^(?:S[RGB]{4}|Y)(\d+)(_DPCM8|_ALAW8)?$/.exec(name);
    const spelled = depth ? `${name}_1X${depth[2] ? 8 : depth[1]}` : short;
    const known = aliases.get(name) ?? busCodeNames.all.find((code) => code === spelled);
    if (known !== undefined) return known;
    if (/^0x[\da-f]{1,8}$/i.test(name)) return Number(name);
    if (this.standIns.size === 255 && !this.standIns.has(name))
      throw new LoadError('It holds more than 255 bus codes with unknown names.');
    if (!this.standIns.has(name)) this.standIns.set(name, 0xff01 + this.standIns.size);
    return this.standIns.get(name) ?? 0;
  }
}

const targets: Record<string, SelectionTarget> = {
  crop: 'crop',
  'crop.bounds': 'crop-bounds',
  compose: 'compose',
  'compose.bounds': 'compose-bounds',
};

export function readPadState(text: string, codes: CodeBook, line: number): { stream: number; state: FakeStream } {
  const [, name, width, height, numerator, denominator] = /(?:fmt: ?(\w+)\/|^(?=\w+ \d))/.test(text)
    ? (/(?:fmt: ?|^)(\w+)[/ ](\d+)x(\d+)(?: ?@(\d+)\/(\d+))?(?= |$)/.exec(text) ?? [])
    : [];
  if (name === undefined) throw new LoadError("Cannot read this pad's format. The dump is damaged.", { line });

  const word = <T extends string>(key: string, table: Names<T>): T | undefined => {
    const value = new RegExp(`(?:^| )${key}: ?(\\S+)`).exec(text)?.[1]?.replace('adobergb', 'oprgb');
    const known = table.all.find((one) => one === value);
    if (known !== undefined || value === undefined || value === 'unknown') return known;
    throw new LoadError(`Cannot read this pad's ${key}. The dump is damaged.`, { line });
  };
  const format = {
    code: codes.code(name),
    width: whole(width, line),
    height: whole(height, line),
    // media-ctl leaves out whatever is zero.
    field: word<Format['field']>('field', names.field) ?? 'any',
    colorspace: word('colorspace', names.colorspace),
    transferFunction: word('xfer', names.transferFunction),
    ycbcrEncoding: word('ycbcr', names.ycbcrEncoding),
    quantization: word('quantization', names.quantization),
  };

  const selections: Partial<Record<SelectionTarget, Rectangle>> = {};
  for (const [, key = 'crop', ...numbers] of text.matchAll(/ (?:([\w.]+): ?)?\((-?\d+), ?(-?\d+)\)\/(\d+)x(\d+)/g)) {
    const [left = 0, top = 0, across = 0, down = 0] = numbers.map((number) => whole(number, line));
    const target = Object.hasOwn(targets, key) ? targets[key] : undefined;
    if (target) selections[target] = { left, top, width: across, height: down };
  }
  const rate =
    numerator === undefined ? null : { numerator: whole(numerator, line), denominator: whole(denominator, line) };
  return { stream: whole(/^stream: ?(\d+)/.exec(text)?.[1] ?? '0', line), state: { format, rate, selections } };
}
