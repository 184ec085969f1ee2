// Recording and replaying how a pad answers when its crop or compose rectangle is set.
import type { Code, Format, Pad, Rectangle, Size } from '@rx-v4l2/core';
import type { FakeStream } from '../declare/types';
import { fitInside, whole } from '../kernel/rectangles';
import { ask, list } from './ask';
import type { RectangleRecord, StreamRecord } from './schema';
import { lengthRule, offsetRule, type Sample } from './size-rules';

type Target = 'crop' | 'compose';

/** Two inputs tell a fixed limit from one in proportion to the input. */
const INPUTS = [
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
] as const;
/** The extremes, both sides of a half, and sizes whose low bits tell steps and roundings apart. */
const SIZES = [
  [1, 1],
  [16384, 16384],
  [1023, 607],
  [641, 361],
  [639, 359],
  [333, 251],
  [186, 138],
] as const;
const MOVED = [
  { left: 3, top: 5, width: 320, height: 240 },
  { left: 45, top: 29, width: 320, height: 240 },
];

/** Sets a sink pad's trial format, and opens every rectangle behind it, since some drivers keep the old ones. */
export async function feed(sink: Pad, source: Pad | undefined, format: Format): Promise<Format | undefined> {
  const input = await ask(sink.tryFormat(format));
  const places = [[sink, 'crop'], [sink, 'compose'], ...(source ? [[source, 'crop']] : [])] as [Pad, Target][];
  if (input) for (const [pad, target] of places) await ask(pad.setSelection(target, whole(input), { which: 'try' }));
  return input;
}

/** `sink` is the pad whose picture the rectangle is cut from: `pad` itself, or the one that feeds it. */
export async function recordRectangle(pad: Pad, sink: Pad, target: Target): Promise<RectangleRecord | undefined> {
  const format = await ask(sink.getFormat());
  const source = pad === sink ? undefined : pad;
  const codes = [...new Set([format?.code, ...((await list(sink.codes())) ?? []).map(({ code }) => code)])];
  const answer = async (code: Code, size: Size, wanted: Rectangle): Promise<RectangleRecord['trials']> => {
    const input = format && (await feed(sink, source, { ...format, code, ...size }));
    const got = input?.code === code && (await ask(pad.setSelection(target, wanted, { which: 'try' })));
    return got ? [{ within: [input.width, input.height], ask: wanted, got }] : [];
  };
  const [size] = INPUTS;
  const heeded: Code[] = [];
  const ignoredFor: Code[] = [];
  for (const code of codes.flatMap((one) => one ?? [])) {
    const [trial] = await answer(code, size, whole({ width: 320, height: 240 }));
    if (trial) (trial.got.width === trial.within[0] ? ignoredFor : heeded).push(code);
  }
  const code = heeded[0] ?? ignoredFor[0];
  if (!code) return undefined;
  const trials: RectangleRecord['trials'] = [];
  for (const input of INPUTS)
    for (const [width, height] of SIZES) trials.push(...(await answer(code, input, whole({ width, height }))));
  for (const moved of target === 'crop' ? MOVED : []) trials.push(...(await answer(code, size, moved)));
  return { trials, ...(ignoredFor.length > 0 && { ignoredFor }) };
}

/** The pixels that a crop always leaves out, in all and before its first. That is the same for every size of input. */
export function borderOf({ rectangleTrials }: StreamRecord): Rectangle {
  const trials = rectangleTrials?.crop?.trials ?? [];
  const lost = (side: keyof Size, axis: 0 | 1): number => {
    const inputs = [...new Set(trials.map(({ within }) => within[axis]))];
    const least = inputs.map((input) =>
      Math.min(...trials.flatMap(({ within, got }) => (within[axis] === input ? input - got[side] : []))),
    );
    return least.length > 1 && new Set(least).size === 1 ? (least[0] ?? 0) : 0;
  };
  const [width, height] = [lost('width', 0), lost('height', 1)];
  const margin = (side: 'left' | 'top', most: number): number => Math.min(most, ...trials.map(({ got }) => got[side]));
  return { left: margin('left', width), top: margin('top', height), width, height };
}

export function rectanglesFrom(record: StreamRecord): FakeStream['adjustSelection'] {
  const { rectangleTrials } = record;
  if (!rectangleTrials) return undefined;
  const border = borderOf(record);
  const rules = (['crop', 'compose'] as const).map((target) => {
    const { trials = [], ignoredFor = [] } = rectangleTrials[target] ?? {};
    const lengths = (side: keyof Size, axis: 0 | 1): Sample[] =>
      trials.map(({ within, ask, got }) => [ask[side], got[side], within[axis] - border[side]]);
    const offsets = (side: 'left' | 'top'): Sample[] =>
      trials.flatMap(({ ask, got }): Sample[] => (ask[side] < border[side] ? [] : [[ask[side], got[side], undefined]]));
    const [width, height] = [lengthRule(lengths('width', 0)), lengthRule(lengths('height', 1))];
    return { ignoredFor, width, height, left: offsetRule(offsets('left')), top: offsetRule(offsets('top')) };
  });
  return (usual, { target, request, incoming, sink }) => {
    const { ignoredFor, width, height, left, top } = rules[target === 'crop' ? 0 : 1] ?? {};
    if (!width || !height || !left || !top) return usual;
    if (sink && ignoredFor?.includes(sink.code)) return whole(incoming);
    // What reaches a compose rectangle has lost the border already.
    if (target === 'compose')
      return whole({ width: width(request.width, incoming.width), height: height(request.height, incoming.height) });
    const inner = { width: incoming.width - border.width, height: incoming.height - border.height };
    const wanted = {
      left: left(request.left, undefined) - border.left,
      top: top(request.top, undefined) - border.top,
      width: width(request.width, inner.width),
      height: height(request.height, inner.height),
    };
    const crop = fitInside(wanted, inner);
    return { ...crop, left: crop.left + border.left, top: crop.top + border.top };
  };
}
