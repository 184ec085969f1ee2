// Seeded requests and states for vimc, shared by the tests on the fake and on the real driver.
import fc from 'fast-check';
import { last } from './observe';

const bayer = ['BA81', 'GBRG', 'GRBG', 'RGGB', 'BG10', 'GB10', 'BA10', 'RG10', 'BG12', 'GB12', 'BA12', 'RG12'];
const sources = {
  'Raw Capture 0': ['Sensor A'],
  'Raw Capture 1': ['Sensor B'],
  'RGB/YUV Capture': ['Sensor A', 'Sensor B', 'RGB/YUV Input'],
};
export const captures = Object.keys(sources);

const side = fc.oneof(
  { weight: 6, arbitrary: fc.integer({ min: 8, max: 100 }).map((half) => ({ exact: 2 * half })) },
  { weight: 3, arbitrary: fc.integer({ min: 1, max: 200 }).map((ideal) => ({ ideal })) },
  {
    weight: 3,
    arbitrary: fc.tuple(fc.integer({ min: 10, max: 190 }), fc.nat(3)).map(([min, more]) => ({ min, max: min + more })),
  },
  { weight: 1, arbitrary: fc.constantFrom({ exact: 101 }, { exact: 8 }, { min: 5000 }) },
);

export function requests(count) {
  const request = fc.constantFrom(...captures, 'RGB/YUV Capture').chain((to) => {
    const likely = to.startsWith('Raw') ? bayer : ['RGB3', 'RGB3', 'BGR3', 'BA24'];
    const code = fc.constantFrom(...likely, ...likely, 'RGB3', 'BA81', 'aBA8', 'YUYV');
    return fc.record({
      to: fc.constant(to),
      from: fc.constantFrom(undefined, undefined, ...sources[to], ...sources[to], 'Sensor B'),
      constraints: fc.record({
        width: side,
        height: side,
        code: fc.oneof(
          code,
          code.map((exact) => ({ exact })),
          fc.constant(undefined),
        ),
      }),
    });
  });
  return fc.sample(request, { numRuns: count, seed: 2026 });
}

/** Why vimc cannot meet a request, worked out from its source code and not from our planner. */
export function trueReasons({ to, from, constraints: { code, width, height } }, debayered = ['RGB3']) {
  if (from && !sources[to].includes(from)) return [''];
  const rgb = from && from !== 'RGB/YUV Input' ? debayered : ['RGB3', 'BGR3', 'BA24'];
  const hasEven = ({ exact, min = exact ?? 0, max = exact ?? Infinity }, limit) =>
    Math.ceil(Math.max(min, 16) / 2) * 2 <= Math.min(max, limit);
  return [
    ...(code?.exact && !(to.startsWith('Raw') ? bayer : rgb).includes(code.exact) ? ['code'] : []),
    ...(hasEven(width, 4096) ? [] : ['width']),
    ...(hasEven(height, 2160) ? [] : ['height']),
  ];
}

const fault = (...choices) =>
  fc.oneof(
    { weight: 14, arbitrary: fc.constant({}) },
    ...choices.map((choice) => ({ weight: 1, arbitrary: fc.constant(choice) })),
  );

/** Working set-ups with a few faults dropped in, so that both outcomes are common. */
export function states(count) {
  const size = [{ width: 34 }, { height: 34 }];
  const state = fc.record({
    to: fc.constantFrom(...captures),
    inputs: fc.constantFrom(
      ['Debayer A'],
      ['Debayer A'],
      ['Debayer B'],
      ['RGB/YUV Input'],
      [],
      ['Debayer A', 'Debayer B'],
    ),
    faults: fc.record({
      'Sensor A': fault({ code: 'SGRBG8_1X8' }, { field: 'interlaced' }, ...size),
      'Sensor B': fault({ code: 'RGB888_1X24' }, ...size),
      'RGB/YUV Input': fault({ code: 'BGR888_1X24' }),
      'Debayer A': fault({ code: 'SRGGB10_1X10' }, { field: 'interlaced' }),
      'Debayer B': fault(...size),
      Scaler: fault({ code: 'RGB888_3X8' }, size[0]),
      'Raw Capture 0': fault({ code: 'BA81' }, size[1]),
      'Raw Capture 1': fault({ field: 'top' }),
      'RGB/YUV Capture': fault({ code: 'BGR3' }, size[0]),
    }),
  });
  return fc.sample(state, { numRuns: count, seed: 2026 });
}

export async function enterState(media, { inputs, faults }) {
  for (const [entity, pad] of [
    ['Debayer A', 1],
    ['Debayer B', 1],
    ['RGB/YUV Input', 0],
  ]) {
    await last(
      media.setLink({ source: { entity, pad }, sink: { entity: 'Scaler', pad: 0 }, enabled: inputs.includes(entity) }),
    );
  }
  for (const [name, change] of Object.entries(faults)) {
    const isNode = captures.includes(name);
    const isBayer = /Sensor|Debayer|Raw/.test(name);
    const code = isNode ? (isBayer ? 'RGGB' : 'RGB3') : isBayer ? 'SRGGB8_1X8' : 'RGB888_1X24';
    await last(
      (isNode ? media.videoNode(name) : media.pad(name, 0)).setFormat({
        code,
        width: 32,
        height: 32,
        field: 'none',
        colorspace: 'srgb',
        ...change,
      }),
    );
  }
}
