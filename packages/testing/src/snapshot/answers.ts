// How a snapshot answers a set: as recorded if it was, and otherwise by the rules that the recorded ones show.
import type { Format } from '@rx-v4l2/core';
import type { FakeEndpoint } from '../declare/types';
import type { Brief, EndpointRecord, Trial } from './schema';

/** No driver has this code, so the answer to it is the driver's fallback. */
export const NO_SUCH_CODE = '0x9999';

export const briefOf = ({ code, width, height }: Format): Brief => [code, width, height];

type Axis = 1 | 2;
type SizeRule = (asked: number, sink: number | undefined) => number;

/** The limits that the size trials met, with the first step and rounding that explain them all. */
function sizeRule(trials: readonly Trial[], axis: Axis): SizeRule | undefined {
  const pairs = trials.flatMap(({ ask, got }) => (ask && got ? [[ask[axis], got[axis]] as const] : []));
  const answers = pairs.map(([, got]) => got);
  if (pairs.length === 0) return undefined;
  const [min, max] = [answers.reduce((a, b) => Math.min(a, b)), answers.reduce((a, b) => Math.max(a, b))];
  // A scaler that only shrinks stops at its input, whatever that is.
  const stopsAtSink = max === trials[0]?.sink?.[axis];
  const rules = [1, 2, 4, 8, 16, 32, 64, 128].flatMap((step) =>
    [Math.floor, Math.round, Math.ceil].map(
      (round): SizeRule =>
        (asked, sink) =>
          Math.min(Math.max(round(asked / step) * step, min), stopsAtSink ? (sink ?? max) : max),
    ),
  );
  return rules.find((rule) => pairs.every(([asked, got]) => rule(asked, undefined) === got)) ?? rules[0];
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
  const [widthRule, heightRule] = [sizeRule(sizeTrials, 1), sizeRule(sizeTrials, 2)];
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
