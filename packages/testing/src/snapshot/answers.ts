// How a snapshot answers a set: as recorded if it was, and otherwise by the rules that the recorded ones show.
import type { Code, Format } from '@rx-v4l2/core';
import type { FakeEndpoint } from '../declare/types';
import type { Brief, EndpointRecord, Trial } from './schema';
import { lengthRule, type Rule, type Sample } from './size-rules';

/** No driver has this code, so the answer to it is the driver's fallback. */
export const NO_SUCH_CODE = '0x9999';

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

function scalePlanes(planes: Format['planes'], [, width, height]: Brief, to: Format): Format['planes'] {
  if (width * height === 0) return planes;
  return planes?.map(({ bytesPerLine, sizeImage }) => ({
    bytesPerLine: Math.min(Math.ceil((bytesPerLine * to.width) / width), 0xffffffff),
    sizeImage: Math.min(Math.ceil((sizeImage * to.width * to.height) / (width * height)), 0xffffffff),
  }));
}

export function answersFrom(record: EndpointRecord): NonNullable<FakeEndpoint['adjust']> {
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
      size = {
        width: Math.max(usual.width + width - trial.sink[1], 0),
        height: Math.max(usual.height + height - trial.sink[2], 0),
      };
    } else if (!recorded && request && widthRule && heightRule && !isListed) {
      size = { width: widthRule(request.width, sink?.width), height: heightRule(request.height, sink?.height) };
    } else if (!recorded) {
      size = { width: usual.width, height: usual.height };
    }

    const kept = keeps.flatMap((key) =>
      ['default', 'any'].includes(usual[key]) && record.format?.planes ? [] : [[key, usual[key]]],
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
