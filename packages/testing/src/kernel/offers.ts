// What an endpoint lists, and how it fits a request to that.
import { _clamp as clamp, toFrameInterval } from '@rx-v4l2/core';
import type { Format, FormatRequest, Fraction, FrameInterval, FrameSize, Size } from '@rx-v4l2/core';
import { codeName, codeValue } from '@rx-v4l2/ioctl';
import type { FakeContext, FakeEndpoint, FakeFormat, FakeQuirk, FakeRate, FakeSize } from '../declare/types';
import { refuse } from './driver';

type ListedSize = FrameSize & { readonly intervals?: readonly FrameInterval[] };

export interface Listed extends Omit<FakeFormat, 'sizes'> {
  readonly code: number;
  readonly sizes?: readonly ListedSize[];
}

const seconds = ({ numerator, denominator }: Fraction): number => numerator / denominator;

export const toFraction = (rate: number | Fraction): Fraction =>
  typeof rate === 'number' ? toFrameInterval(rate) : rate;

function readSize(size: FakeSize, shared: readonly FakeRate[] | undefined): ListedSize {
  const rates = typeof size === 'string' ? shared : (size.rates ?? shared);
  const intervals = rates?.map((rate) =>
    typeof rate === 'number' ? { type: 'discrete' as const, ...toFraction(rate) } : rate,
  );
  if (typeof size !== 'string') return { ...size, intervals };
  const [, width, height] = /^(\d+)x(\d+)$/.exec(size) ?? [];
  if (!width) throw new RangeError(`A fake's size must look like '640x480', not ${JSON.stringify(size)}`);
  return { type: 'discrete', width: Number(width), height: Number(height), intervals };
}

/** A whole format, with the kernel's zeroes for what is left out. */
export function wholeFormat(request: FormatRequest): Format {
  return {
    code: codeName(codeValue(request.code)),
    width: request.width,
    height: request.height,
    field: request.field ?? 'none',
    colorspace: request.colorspace ?? 'default',
    transferFunction: request.transferFunction ?? 'default',
    ycbcrEncoding: request.ycbcrEncoding ?? 'default',
    quantization: request.quantization ?? 'default',
  };
}

const sizeKey = (code: number, { width, height }: Size): string => `${code}/${width}x${height}`;

/** One list of formats, indexed. */
class Catalogue {
  readonly formats: readonly Listed[];
  private readonly byCode = new Map<number, Listed>();
  private readonly bySize = new Map<string, ListedSize>();

  constructor(formats: readonly FakeFormat[]) {
    this.formats = formats.map((format) => ({
      ...format,
      code: codeValue(format.code),
      sizes: format.sizes?.map((size) => readSize(size, format.rates)),
    }));
    // A driver finds the first of two equal entries.
    for (const format of this.formats.toReversed()) {
      this.byCode.set(format.code, format);
      for (const size of format.sizes?.toReversed() ?? []) {
        if (size.type === 'discrete') this.bySize.set(sizeKey(format.code, size), size);
      }
    }
  }

  format(code: number): Listed | undefined {
    return this.byCode.get(code);
  }

  size(code: number, { width, height }: Size): ListedSize | undefined {
    return (
      this.bySize.get(sizeKey(code, { width, height })) ??
      this.format(code)?.sizes?.find(
        (size) =>
          size.type !== 'discrete' &&
          width >= size.minWidth &&
          width <= size.maxWidth &&
          height >= size.minHeight &&
          height <= size.maxHeight,
      )
    );
  }
}

function fitToSize(size: ListedSize, wanted: Size, align: number): Size {
  if (size.type === 'discrete') return { width: size.width, height: size.height };
  const axis = (value: number, min: number, max: number, step: number): number => {
    const bounded = max ? clamp(value, min, max) : value;
    return step > 1 ? bounded - ((bounded - min) % step) : Math.max(bounded - (bounded % align), min);
  };
  const grid = size.type === 'stepwise' ? size : undefined;
  return {
    width: axis(wanted.width, size.minWidth, size.maxWidth, grid?.stepWidth ?? 1),
    height: axis(wanted.height, size.minHeight, size.maxHeight, grid?.stepHeight ?? 1),
  };
}

function fitToInterval(interval: FrameInterval, wanted: Fraction): Fraction {
  if (interval.type === 'discrete') return { numerator: interval.numerator, denominator: interval.denominator };
  if (seconds(wanted) <= seconds(interval.min)) return interval.min;
  return seconds(wanted) >= seconds(interval.max) ? interval.max : wanted;
}

const least = <T>(items: readonly T[], cost: (item: T) => number): T | undefined =>
  items.reduce<T | undefined>((best, item) => (best === undefined || cost(item) < cost(best) ? item : best), undefined);

export class Offers {
  private readonly fixed: Catalogue | undefined;

  constructor(private readonly spec: FakeEndpoint) {
    this.fixed = typeof spec.formats === 'object' ? new Catalogue(spec.formats) : undefined;
  }

  has(quirk: FakeQuirk): boolean {
    return this.spec.quirks?.includes(quirk) ?? false;
  }

  listed(context: FakeContext): readonly Listed[] | undefined {
    return this.catalogue(context)?.formats;
  }

  /** Entry `index` of a list, or the errno that ends it. */
  entry<T>(list: readonly T[] | undefined, index: number): T {
    return (list ?? refuse('ENOTTY'))[this.has('endless-lists') ? 0 : index] ?? refuse('EINVAL');
  }

  sizes(context: FakeContext, code: number): readonly FrameSize[] | undefined {
    const catalogue = this.catalogue(context);
    const format = catalogue?.format(code) ?? (this.has('sizes-for-any-code') ? catalogue?.formats[0] : undefined);
    return format ? format.sizes : catalogue?.formats.some(({ sizes }) => sizes) ? [] : undefined;
  }

  intervals(context: FakeContext, code: number, size: Size): readonly FrameInterval[] | undefined {
    const catalogue = this.catalogue(context);
    const codes = this.has('sizes-for-any-code')
      ? [code, ...(catalogue?.formats.map((format) => format.code) ?? [])]
      : [code];
    const found = codes.map((one) => catalogue?.size(one, size)).find(Boolean);
    return found ? found.intervals : this.listsRates(context) ? [] : undefined;
  }

  /** The format that it starts with. */
  first(context: FakeContext, request = this.spec.format): Format | undefined {
    if (request !== undefined) return request ? wholeFormat(request) : undefined;
    const [format] = this.listed(context) ?? [];
    const [size] = format?.sizes ?? [];
    const { width, height } = size?.type === 'discrete' ? size : { width: 640, height: 480 };
    return format && this.fit(context, wholeFormat({ code: format.code, width, height, colorspace: 'srgb' }));
  }

  firstInterval(context: FakeContext, format: Format | undefined): Fraction | undefined {
    const { rate } = this.spec;
    if (rate !== undefined) return rate === null ? undefined : toFraction(rate);
    if (!this.listsRates(context)) return undefined;
    return (format && this.fitInterval(context, format, toFraction(30))) ?? { numerator: 0, denominator: 0 };
  }

  /** Drivers adjust a request instead of refusing it: to their default code, and to the nearest size. */
  fit(context: FakeContext, request: Format): Format {
    const catalogue = this.catalogue(context);
    const format =
      catalogue?.format(codeValue(request.code)) ??
      (this.spec.format ? catalogue?.format(codeValue(this.spec.format.code)) : undefined) ??
      catalogue?.formats[0];
    const align = this.spec.align ?? 1;
    const anySize: ListedSize = { type: 'range', minWidth: align, maxWidth: 16384, minHeight: align, maxHeight: 16384 };
    const sizes = (format?.sizes?.length ? format.sizes : [anySize]).map((size) => fitToSize(size, request, align));
    return {
      ...request,
      code: format ? codeName(format.code) : request.code,
      ...least(sizes, ({ width, height }) => Math.abs(width - request.width) + Math.abs(height - request.height)),
      field: request.field === 'any' ? 'none' : request.field,
    };
  }

  /** Gives the declaration's own `adjust` the last word. */
  adjust(context: FakeContext, answer: Format, request: Format | undefined): Format {
    const change = this.spec.adjust?.(answer, { ...context, request }) ?? {};
    return typeof change === 'string' ? refuse(change) : { ...answer, ...change };
  }

  fitInterval(context: FakeContext, format: Format, wanted: Fraction): Fraction | undefined {
    const options = (this.intervals(context, codeValue(format.code), format) ?? []).map((one) =>
      fitToInterval(one, wanted),
    );
    const nearest = least(options, (option) => Math.abs(1 / seconds(option) - 1 / seconds(wanted)));
    return nearest && seconds(wanted) > seconds(nearest) && this.listsOnlyTopRates(context) ? wanted : nearest;
  }

  listsRates(context: FakeContext): boolean {
    return this.listed(context)?.some(({ sizes }) => sizes?.some(({ intervals }) => intervals)) ?? false;
  }

  /** One that starts well below the only rate that it lists has shown that rate to be a limit. */
  private listsOnlyTopRates(context: FakeContext): boolean {
    const { rate } = this.spec;
    const format = this.spec.format ? this.first(context) : undefined;
    const [only, another] = (format && this.intervals(context, codeValue(format.code), format)) ?? [];
    if (!rate || another || only?.type !== 'discrete') return false;
    return seconds(toFraction(rate)) > 1.1 * seconds(only);
  }

  private catalogue(context: FakeContext): Catalogue | undefined {
    return typeof this.spec.formats === 'function' ? new Catalogue(this.spec.formats(context)) : this.fixed;
  }
}
