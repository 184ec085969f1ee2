// Whatever is done to a dump or a snapshot, reading it gives devices or a LoadError.
import { readFileSync } from 'node:fs';
import { LoadError, parseDevices } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { codecTopology, driverInfo, everything, formatList, pipeline, prefixed } from './dump-samples';

const fixture = (name) => readFileSync(`${__dirname}/fixtures/${name}`, 'utf8');
const [seed, scale] = [Number(process.env.FUZZ_SEED ?? 12), Number(process.env.FUZZ_SCALE ?? 1)];

// Damaged controls beside a whole dump give a warning each.
jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);

const dumps = [
  formatList() + everything('Cam'),
  driverInfo('Codec', { caps: '0x04208000' }) + formatList('NV12') + formatList('H264', 'Video Output'),
  prefixed(everything('Cam') + formatList() + pipeline(), (row) => `[12:00:${row}] run: `),
  pipeline('ACME12_1X12/64x48@1/30'),
  codecTopology,
  fixture('vimc.media-ctl.txt'),
];
const snapshots = [fixture('sensor-bench.v1.snapshot.json'), fixture('boards/rpi4-hdmi.snapshot.json')];

const numbers = ['0', '-1', '256', '65536', '2147483648', '4294967296', '9'.repeat(20), '9'.repeat(400), '1e9', '0.5'];
const words = [
  '',
  '__proto__',
  'constructor',
  'NaN',
  'null',
  '...',
  '\n',
  '"',
  "'",
  '[',
  '{',
  '(',
  '\\',
  '\0',
  '\ud800',
];

const replaceNth = (text, pattern, nth, replacement) => {
  const matches = [...text.matchAll(pattern)];
  const match = matches[nth % matches.length];
  return match ? text.slice(0, match.index) + replacement + text.slice(match.index + match[0].length) : text;
};
const onLines = (change) => (text, a, b) => {
  const lines = text.split('\n');
  return change(lines, a % lines.length, b % lines.length).join('\n');
};

/** Each takes the text and two random numbers. */
const mutations = [
  (text, a) => text.slice(0, a % (text.length + 1)),
  (text, a) => text.slice(a % (text.length + 1)),
  (text, a, b) => replaceNth(text, /[^]/g, a, String.fromCharCode(b % 256)),
  (text, a, b) => replaceNth(text, /\d+/g, a, numbers[b % numbers.length]),
  (text, a, b) => replaceNth(text, /\w+|\S/g, a, words[b % words.length]),
  (text, a, b) => replaceNth(text, /\w+/g, a, text.match(/\w+/g)?.at(b % 200) ?? ''),
  onLines((lines, a, b) => lines.toSpliced(a, 1 + (b % 4))),
  onLines((lines, a, b) => lines.toSpliced(a, 0, ...lines.slice(b, b + 3))),
  onLines((lines, a, b) => lines.with(a, lines[b]).with(b, lines[a])),
  (text, a, b) => replaceNth(text, /\n/g, a, `\n${dumps[b % dumps.length]}`),
];

const big = fc.noBias(fc.nat(1e6));
const steps = fc.array(fc.tuple(fc.nat(mutations.length - 1), big, big), { minLength: 1, maxLength: 3 });

/** Anything but a LoadError is thrown on, and fails the test. */
function outcomeOf(input) {
  try {
    return parseDevices(input).length > 0 ? 'loaded' : 'nothing';
  } catch (error) {
    if (error instanceof LoadError) return 'refused';
    throw error;
  }
}

function expectBothOutcomes(inputs, numRuns) {
  const seen = new Set();
  const property = fc.property(inputs, (input) => void seen.add(outcomeOf(input)));
  fc.assert(property, { seed, numRuns: numRuns * scale });
  expect(seen).toEqual(new Set(['loaded', 'refused']));
}

const mutated = (texts) =>
  fc
    .tuple(fc.constantFrom(...texts), steps, fc.constantFrom('utf8', 'latin1', 'utf16le'))
    .map(([text, list, encoding]) =>
      Buffer.from(
        list.reduce((result, [kind, a, b]) => mutations[kind](result, a, b), text),
        encoding,
      ),
    );

it('a mutated dump', () => expectBothOutcomes(mutated(dumps), 1200));

it('a snapshot whose text is mutated', () => expectBothOutcomes(mutated(snapshots), 100));

// Most changes to the text only break the JSON. These reach the schema, and the fake that is built from it.
it('a snapshot whose values are mutated', () => {
  const values = [undefined, null, true, 0, 1, 7, -1, 2 ** 32 - 1, 0.5, '', 'sink', '0x0', '0/0', '__proto__', [], {}];
  const placesIn = (parent) =>
    Object.entries(parent).flatMap(([key, child]) => [
      [parent, key],
      ...(child && typeof child === 'object' ? placesIn(child) : []),
    ]);
  const inputs = fc.tuple(fc.constantFrom(...snapshots), big, big).map(([text, a, b]) => {
    const json = JSON.parse(text);
    const places = placesIn(json);
    const [[parent, key], [donor, donorKey]] = [places[a % places.length], places[b % places.length]];
    parent[key] = structuredClone(b % 4 ? values[(b >> 2) % values.length] : donor[donorKey]);
    return JSON.stringify(json);
  });
  expectBothOutcomes(inputs, 150);
});

// A reader whose work grew with the square of these would not finish.
it.each([
  ' ',
  '\n',
  'a',
  '1',
  '[',
  '(',
  '+ ',
  'A ',
  'a (',
  "[0]: '",
  'Size: Discrete 1',
  'v4l2-ctl -',
  'x (int) : ',
  '`',
])('a long run of %p', (piece) => {
  const run = piece.repeat(200_000 / piece.length);
  for (const text of [run, formatList() + run, `${pipeline()}${run}!`])
    expect(['loaded', 'refused']).toContain(outcomeOf(text));
});
