// How a snapshot answers a set: as recorded if it was, and otherwise by the rules that the recorded ones show.
import { _clamp as clamp, type Code, type Format, type Size } from '@rx-v4l2/core';
import type { FakeEndpoint } from '../declare/types';
import type { Brief, EndpointRecord, Trial } from './schema';
import { lengthRule, type Rule, type Sample } from './size-rules';

/** No driver has this code, so the answer to it is the driver's fallback. */
export const NO_SUCH_CODE = '0x9999';

/** Nor this one. It marks the trials in which a source pad's sink was given an unusual size. */
export const PROBE_CODE = '0x9998';

export const briefOf = ({ code, width, height }: Format): Brief => [code, width, height];

/** The rules for the width and the height that explain some size trials. */
function sizeRules(trials: readonly Trial[]): (Rule | undefined)[] {
  return ([1, 2] as const).map((axis) =>
    lengthRule(
      trials.flatMap(({ ask, got, sink }): Sample[] => (ask && got ? [[ask[axis], got[axis], sink?.[axis]]] : [])),
    ),
  );
}

/** Whether what a pad answers depends on the size that it is asked for. */
export const heedsSize = ({ sizeTrials = [] }: EndpointRecord): boolean =>
  new Set(sizeTrials.flatMap(({ got }) => got?.join() ?? [])).size > 1;

const probesOf = ({ trials = [] }: EndpointRecord): Trial[] => trials.filter(({ ask }) => ask?.[0] === PROBE_CODE);

/** Whether a source pad had one size in its trials, whatever its sink was given, and lists no sizes to explain that. */
export function ignoresSink(record: EndpointRecord): boolean {
  const [small, huge] = probesOf(record);
  if (!small?.got || !huge?.got || record.formats?.some(({ sizes }) => sizes?.length)) return false;
  return small.sink?.join() !== huge.sink?.join() && small.got.join() === huge.got.join();
}

/** Whether a pad that lists its codes gave back one that does not exist, and every size. */
export function echoesAll({ trials = [], sizeTrials = [] }: EndpointRecord): boolean {
  const isEcho = ({ ask, got }: Trial): boolean => ask?.join() === got?.join();
  return trials.some(({ got }) => got?.[0] === NO_SUCH_CODE) && [...trials, ...sizeTrials].every(isEcho);
}

/** The most that a source pad passes on, where that is less than its sink takes by more than any border. */
function limitOf(record: EndpointRecord, axis: 1 | 2): number {
  const { sink, got } = probesOf(record).at(-1) ?? {};
  return sink && got && got[axis] < sink[axis] / 2 ? got[axis] : Infinity;
}

function scalePlanes(planes: Format['planes'], [, width, height]: Brief, to: Format): Format['planes'] {
  if (width * height === 0) return planes;
  return planes?.map(({ bytesPerLine, sizeImage }) => ({
    bytesPerLine: Math.min(Math.ceil((bytesPerLine * to.width) / width), 0xffffffff),
    sizeImage: Math.min(Math.ceil((sizeImage * to.width * to.height) / (width * height)), 0xffffffff),
  }));
}

/** `border` is what the crop of the sink pad that feeds it always leaves out. */
export function answersFrom(
  record: EndpointRecord,
  border: Size = { width: 0, height: 0 },
): NonNullable<FakeEndpoint['adjust']> {
  const { trials = [], sizeTrials = [], keeps = [], formats = [] } = record;
  const exact = new Map(
    [...sizeTrials, ...trials].map((trial) => [`${trial.sink?.join()} ${trial.ask?.join()}`, trial]),
  );
  const byCode = new Map(trials.toReversed().map((trial) => [`${trial.sink?.[0]} ${trial.ask?.[0]}`, trial]));
  const rules = new Map<Code | undefined, (Rule | undefined)[]>();
  /** A code that has no size trials of its own answers as the first does. */
  const rulesFor = (code: Code): (Rule | undefined)[] => {
    const own = sizeTrials.some(({ ask }) => ask?.[0] === code) ? code : sizeTrials[0]?.ask?.[0];
    if (!rules.has(own)) rules.set(own, sizeRules(sizeTrials.filter(({ ask }) => ask?.[0] === own)));
    return rules.get(own) ?? [];
  };
  const scales = heedsSize(record);
  const [maxWidth, maxHeight] = [limitOf(record, 1), limitOf(record, 2)];

  return (usual, { request, sink }) => {
    const nearest = (sinkCode: string | undefined): Trial | undefined =>
      byCode.get(`${sinkCode} ${request?.code}`) ?? (request && byCode.get(`${sinkCode} ${NO_SUCH_CODE}`));
    const recorded = exact.get(`${sink && briefOf(sink).join()} ${request && briefOf(request).join()}`);
    const trial = recorded ?? nearest(sink?.code);
    if (!trial) return {};
    if (!trial.got) return 'EINVAL';
    const [code, width, height] = trial.got;

    let size = { width, height };
    const [widthRule, heightRule] = rulesFor(code);
    const isListed = formats.find((format) => format.code === code)?.sizes?.[0]?.type === 'discrete';
    if (trial.sink && !(request && scales)) {
      // It follows its sink, or the sink's rectangles, less any border that it always takes off.
      // A code that does not even lose the crop's border bypasses the rectangles.
      const lost = { width: trial.sink[1] - width, height: trial.sink[2] - height };
      const side = (name: keyof Size, most: number): number =>
        clamp(
          border[name] > 0 && lost[name] === 0 && sink ? sink[name] : usual[name] - lost[name] + border[name],
          0,
          most,
        );
      size = { width: side('width', maxWidth), height: side('height', maxHeight) };
    } else if (!recorded && request && widthRule && heightRule && !isListed) {
      size = { width: widthRule(request.width, sink?.width), height: heightRule(request.height, sink?.height) };
    } else if (!recorded) {
      size = { width: usual.width, height: usual.height };
    }

    const kept = keeps.flatMap((key) =>
      /^(default$|any$|0x)/.test(usual[key]) && record.format?.planes ? [] : [[key, usual[key]]],
    );
    const answer = {
      ...usual,
      ...record.format,
      ...trial.with,
      ...(Object.fromEntries(kept) as Partial<Format>),
      code,
      ...size,
    };
    return answer.planes ? { ...answer, planes: scalePlanes(answer.planes, trial.got, answer) } : answer;
  };
}
