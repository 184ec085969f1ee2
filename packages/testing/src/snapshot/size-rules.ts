// The rules that explain a driver's recorded answers about one side of a size or a rectangle.
import { _clamp as clamp } from '@rx-v4l2/core';

/** What was asked, what came back, and the length of the picture that reached the pad. */
export type Sample = readonly [asked: number, got: number, incoming: number | undefined];

export type Rule = (asked: number, incoming: number | undefined) => number;

/** Powers of two first, since a few samples can be explained in more than one way. */
const STEPS = [1, 2, 4, 8, 16, 32, 64, 128, 3, 5, 6, 10, 12, 20, 24, 40, 48];
const RATIOS = [2, 4, 8, 16, 32];

const roundings = STEPS.flatMap((step) =>
  [Math.floor, Math.round, Math.ceil].map((round) => (asked: number) => round(asked / step) * step),
);

const explains = (samples: readonly Sample[]) => (rule: Rule) =>
  samples.every(([asked, got, incoming]) => rule(asked, incoming) === got);

/** The first rule that explains every sample: limits, fixed or in proportion to the input, and a step. */
export function lengthRule(samples: readonly Sample[]): Rule | undefined {
  if (samples.length === 0) return undefined;
  const answers = samples.map(([, got]) => got);
  const [min, max] = [answers.reduce((a, b) => Math.min(a, b)), answers.reduce((a, b) => Math.max(a, b))];
  // A scaler that only shrinks stops at its input, whatever that is.
  const stopsAtInput = samples.some(([, got, incoming]) => got === max && got === incoming);
  const most = (incoming: number | undefined): number => (stopsAtInput ? (incoming ?? max) : max);
  const leasts = [() => min, ...RATIOS.map((ratio) => (incoming?: number) => Math.ceil((incoming ?? 0) / ratio))];
  const stepped = leasts.flatMap((least) =>
    roundings.map(
      (round): Rule =>
        (asked, incoming) =>
          clamp(round(asked), least(incoming), most(incoming)),
    ),
  );
  // A decimator gives the input, or a half or a quarter of it.
  const halving = RATIOS.map((ratio): Rule => (asked, incoming = max) => {
    const divisor = clamp(2 ** Math.floor(Math.log2(incoming / asked)), 1, ratio);
    return Math.floor(incoming / divisor);
  });
  return [...stepped, ...halving].find(explains(samples)) ?? stepped[0];
}

/** The step and rounding of a rectangle's offset. */
export const offsetRule = (samples: readonly Sample[]): Rule => roundings.find(explains(samples)) ?? ((asked) => asked);
