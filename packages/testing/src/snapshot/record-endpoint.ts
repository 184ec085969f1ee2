import type { Code, Format, Pad, Size, Target } from '@rx-v4l2/core';
import { busCodeNames, codeValue, pixelFormatNames, traitsOf } from '@rx-v4l2/ioctl';
import { lastValueFrom } from 'rxjs';
import { briefOf, NO_SUCH_CODE, PROBE_CODE } from './answers';
import { ask, isKind, list, mapInTurn } from './ask';
import { feed } from './rectangles';
import type { EndpointRecord, StreamRecord, Trial } from './schema';

type Listed = NonNullable<EndpointRecord['formats']>[number];

/** The two extremes, and sizes whose low bits tell any power-of-two step and rounding apart. */
const AWKWARD_SIZES = [
  [1, 1],
  [16384, 16384],
  [1023, 767],
  [1025, 769],
  [1002, 702],
  [646, 486],
  [333, 251],
  [184, 136],
] as const;
const OTHER_SINK_SIZES = [
  { width: 352, height: 224 },
  { width: 16384, height: 16384 },
] as const;
/** Values that no driver would choose by itself. */
const UNUSUAL = {
  field: 'alternate',
  colorspace: 'bt2020',
  transferFunction: 'smpte240m',
  ycbcrEncoding: 'xv709',
  quantization: 'lim-range',
} as const;
const DETAILS = ['field', 'colorspace', 'transferFunction', 'ycbcrEncoding', 'quantization', 'planes'] as const;

async function recordLists(target: Target): Promise<Listed[] | undefined> {
  const codes = await list(target.codes());
  return (
    codes &&
    mapInTurn(codes, async ({ code, description, flags }) => {
      const sizes = await list(target.frameSizes(code));
      return {
        code,
        description,
        flags,
        sizes:
          sizes &&
          (await mapInTurn(sizes, async (size) => {
            // A range has too many sizes to ask about, so its largest stands for it.
            const { width, height } =
              size.type === 'discrete' ? size : { width: size.maxWidth, height: size.maxHeight };
            const intervals = await list(target.frameIntervals({ code, width, height }));
            return {
              ...size,
              rates: intervals?.map((one) =>
                one.type === 'discrete' ? (`${one.numerator}/${one.denominator}` as const) : one,
              ),
            };
          })),
      };
    })
  );
}

/** Asks one pad or node for TRY answers. */
class Prober<T extends Target = Target> {
  readonly size: Size;

  constructor(
    readonly target: T,
    readonly format: Format,
  ) {
    this.size = format.width && format.height ? format : { width: 640, height: 480 };
  }

  request(code: Code, { width, height }: Size = this.size): Format {
    return { ...this.format, planes: undefined, code, width, height };
  }

  entry(answer: Format | undefined): Trial {
    if (!answer) return {};
    const differing = DETAILS.filter((key) => JSON.stringify(answer[key]) !== JSON.stringify(this.format[key]));
    return {
      got: briefOf(answer),
      ...(differing.length > 0 && { with: Object.fromEntries(differing.map((key) => [key, answer[key]])) }),
    };
  }

  async trial(code: Code, size: Size = this.size): Promise<Trial> {
    return { ask: [code, size.width, size.height], ...this.entry(await this.answer(this.request(code, size))) };
  }

  protected answer(request: Format): Promise<Format | undefined> {
    return ask(this.target.tryFormat(request));
  }

  /** A pad that lists no codes may still take only some, which are found by trying every one. */
  async unlistedCodes(): Promise<Code[]> {
    const isTaken = async (code: Code): Promise<boolean> => (await this.trial(code)).got?.[0] === code;
    const found = new Set([this.format.code]);
    if (this.format.planes || (await isTaken(NO_SUCH_CODE))) return [...found];
    for (const code of busCodeNames.all) if (await isTaken(code)) found.add(code);
    return [...found];
  }

  /** Some nodes list only the format that they are set to, with no sizes, and take others. */
  async hiddenCodes(formats: readonly Listed[]): Promise<Code[]> {
    const [only, second] = formats;
    const found: Code[] = [];
    if (!this.format.planes || !only || second || only.sizes?.length) return found;
    for (const code of pixelFormatNames.all)
      if (code !== only.code && (await this.trial(code)).got?.[0] === code) found.push(code);
    return found;
  }

  /** Whether a video node takes another field order than its own, but not one that does not exist. */
  async checksField(): Promise<boolean> {
    const fieldFor = async (field: Format['field']): Promise<string | undefined> =>
      (await this.answer({ ...this.request(this.format.code), field }))?.field;
    if (!this.format.planes || this.format.field === 'interlaced') return false;
    return (await fieldFor('interlaced')) === 'interlaced' && !(await fieldFor('0x7f'))?.startsWith('0x');
  }

  awkwardSizes(code: Code): Promise<Trial[]> {
    return mapInTurn(AWKWARD_SIZES, ([width, height]) => this.trial(code, { width, height }));
  }
}

/** Some source pads answer every trial with their active format, and show what they made of it only when they are read. */
class OutputProber extends Prober<Pad> {
  protected override async answer(request: Format): Promise<Format | undefined> {
    const answer = await super.answer(request);
    const isActive = answer && briefOf(answer).join() === briefOf(this.format).join();
    return isActive ? ((await ask(this.target.getFormat({ which: 'try' }))) ?? answer) : answer;
  }
}

const keptIn = (answer: Format | undefined, asked: Partial<Format>): EndpointRecord['keeps'] =>
  (Object.keys(UNUSUAL) as (keyof typeof UNUSUAL)[]).filter(
    (key) => answer?.[key] === UNUSUAL[key] && asked[key] === UNUSUAL[key],
  );

async function canTry(target: Target, format: Format): Promise<boolean> {
  try {
    await lastValueFrom(target.tryFormat(format));
    return true;
  } catch (error) {
    if (isKind(error, 'unsupported', 'invalid-argument')) return error.kind === 'invalid-argument';
    throw error;
  }
}

async function ownTrials(prober: Prober, formats: readonly Listed[] = []): Promise<Partial<EndpointRecord>> {
  const trials: Trial[] = [];
  for (const { code, sizes = [] } of [
    ...formats,
    ...(formats.length ? [] : (await prober.unlistedCodes()).map((one) => ({ code: one }))),
    ...(await prober.hiddenCodes(formats)).map((one) => ({ code: one })),
    { code: NO_SUCH_CODE } as const,
  ] as Partial<Listed>[]) {
    const listed = sizes.flatMap((size) => (size.type === 'discrete' ? size : []));
    for (const size of listed.length ? listed : [prober.size]) if (code) trials.push(await prober.trial(code, size));
  }
  // A pad that takes even a code that does not exist takes any, which is what a fake does when nothing is recorded.
  // If it lists codes all the same, that answer is kept, since it shows that its trials mean nothing.
  const takesAny = formats.length === 0 && trials.at(-1)?.got?.[0] === NO_SUCH_CODE;
  const spanned = formats.length
    ? formats.flatMap(({ code, sizes }) => (sizes?.[0]?.type === 'discrete' ? [] : code))
    : [prober.format.code];
  const [first = [], ...others] = await mapInTurn(spanned, (code) => prober.awkwardSizes(code));
  const unusual = await ask(prober.target.tryFormat({ ...prober.request(prober.format.code), ...UNUSUAL }));
  const kept = keptIn(unusual, UNUSUAL) ?? [];
  const colours = kept.filter((key) => key !== 'field');
  const sizesOf = (some: Trial[]): string => some.map(({ got }) => got?.slice(1)).join();
  return {
    trials: takesAny ? trials.slice(0, -1) : trials,
    sizeTrials: spanned.length
      ? [first, ...others.filter((some) => sizesOf(some) !== sizesOf(first))].flat()
      : undefined,
    keeps: prober.format.planes ? [...colours, ...((await prober.checksField()) ? (['field'] as const) : [])] : kept,
  };
}

/** Some receivers pad raw samples to 16 bits, and do not list that code. */
function widenedCodes(code: Code): Code[] {
  const { family, order } = traitsOf(code);
  if (family === 'bayer') return [`S${order}16_1X16` as Code];
  return family === 'grey' ? ['Y16_1X16'] : [];
}

/** What the source makes of a small and of a huge picture, which shows its limits, and whether it follows its sink at all. */
async function trialsAtOtherSizes(source: OutputProber, sink: Prober<Pad>): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const size of OTHER_SINK_SIZES) {
    const input = await feed(sink.target, source.target, sink.request(sink.format.code, size));
    if (input) trials.push({ sink: briefOf(input), ...(await source.trial(PROBE_CODE, input)) });
  }
  return trials;
}

/** For each code that the sink takes: what the source becomes, and what it makes of each code that it then lists. */
async function followingTrials(
  source: OutputProber,
  sink: Prober<Pad>,
  formats: readonly Listed[] | undefined,
): Promise<Partial<StreamRecord>> {
  const sinkCodes = (await list(sink.target.codes()))?.map(({ code }) => code) ?? (await sink.unlistedCodes());
  const trials: Trial[] = [];
  const codesAfter: [Code, Code[]][] = [];
  for (const code of new Set([...sinkCodes, sink.format.code])) {
    const input = await feed(sink.target, source.target, sink.request(code));
    if (input?.code !== code) continue;
    const follows = await ask(source.target.getFormat({ which: 'try' }));
    const listed = (await list(source.target.codes({ which: 'try' })))?.map((entry) => entry.code) ?? [];
    if (listed.join() !== (formats ?? []).map((format) => format.code).join()) codesAfter.push([code, listed]);
    const fallback = await source.trial(NO_SUCH_CODE, input);
    const asked = await mapInTurn([...new Set([...listed, code, ...widenedCodes(code)])], (one) =>
      source.trial(one, input),
    );
    // Most pads ignore most codes, and those answers are the fallback's.
    const telling = asked.filter(
      (trial) => JSON.stringify([trial.got, trial.with]) !== JSON.stringify([fallback.got, fallback.with]),
    );
    trials.push(...[source.entry(follows), fallback, ...telling].map((trial) => ({ sink: briefOf(input), ...trial })));
  }
  trials.push(...(await trialsAtOtherSizes(source, sink)));
  const input = await feed(sink.target, source.target, { ...sink.request(sink.format.code), ...UNUSUAL });
  const keeps = keptIn(await ask(source.target.getFormat({ which: 'try' })), input ?? {});
  await feed(sink.target, source.target, sink.request(sink.format.code));
  const sizeTrials = (await source.awkwardSizes(source.format.code)).map((trial) => ({
    sink: input && briefOf(input),
    ...trial,
  }));
  return { trials, sizeTrials, keeps, ...(codesAfter.length > 0 && { codesAfter }) };
}

/** `sink` is the pad that feeds `target`, if that is a source pad which follows one. */
export async function recordEndpoint(target: Target, sink?: Pad): Promise<EndpointRecord> {
  const format = await ask(target.getFormat());
  const formats = await recordLists(target);
  const record = {
    format: format as EndpointRecord['format'],
    interval: await ask(target.getFrameInterval()),
    formats,
  };
  const [first] = formats ?? [];
  // A fake made from a dump has no format until one is set.
  const base =
    format ?? (first && (await ask(target.tryFormat({ code: codeValue(first.code), width: 640, height: 480 }))));
  if (!base || !(await canTry(target, base))) return record;
  const sinkFormat = sink && (await ask(sink.getFormat()));
  const trials =
    sink && sinkFormat
      ? followingTrials(new OutputProber(target as Pad, base), new Prober(sink, sinkFormat), formats)
      : ownTrials(new Prober(target, base), formats);
  return { ...record, ...(await trials) };
}
