// Removes what a log, a script or a patch has put before each line. There is no list of log formats: lines that are
// unmistakably a dump's show where the prefix ends, and the lines around them lose a prefix of the same shape.
import { LoadError } from './load-error';

const MAX_PREFIX = 300;

const either = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));

/** Lines that can be the first of a dump. */
const OPENING = either(
  /Media controller API version \d|Device topology$/,
  /ioctl: VIDIOC_|Driver name\s*:|\[0\]: ['‘’]|Index\s*: 0$/,
  /"format": "rx-v4l2-snapshot",$/,
);
const CONTROL = /(?<!\w)\w+\s+(?:0x[\da-f]{8}\s+)?\((?:int|int64|bool|menu|intmenu|button|str|bitmask)\)\s*:/;
const LANDMARK = either(
  OPENING,
  CONTROL,
  /(?:[-*•] )?entity \d+: |type (?:V4L2 subdev|Node|Unknown) subtype |device node name \//,
  /pad\d+: (?:Sink|Source|Input|Output|SINK|SOURCE)/,
  /\[\d+\]: ['‘’]|(?:Size|Interval): (?:Discrete|Stepwise|Continuous) \d|Pixel Format: ['‘’]|Card type\s*:/,
  /"version": \d+,$/,
);

/** A word, a number with its fraction, or one punctuation mark. */
const PIECE = /\s*([\p{L}\d]+(?:[.,]\d+)*|\S)/guy;
const isWord = (piece: string): boolean => /^[\p{L}\d]/u.test(piece);

/** The pieces of a prefix. A pattern stands for one that may differ from line to line, such as part of a time. */
type Shape = (string | RegExp)[];
const [ANY_NUMBER, ANY_WORD] = [/^\d/, /^[\p{L}\d]/u];

interface Landmark {
  readonly row: number;
  /** Where the dump's own text begins in the line. */
  readonly start: number;
  /** The prefix with every word blanked out. Prefixes that have the same outline share one shape. */
  readonly outline: string;
}

function piecesOf(prefix: string): string[] {
  PIECE.lastIndex = 0;
  return [...prefix.matchAll(PIECE)].map(([, piece = '']) => piece);
}

/** Makes a shape fit one more prefix. */
function widen(shape: Shape, pieces: readonly string[]): Shape {
  return pieces.map((piece, index) => {
    const known = shape[index] ?? (ANY_NUMBER.test(piece) ? ANY_NUMBER : /\d/.test(piece) ? ANY_WORD : piece);
    return fits(known, piece) ? known : ANY_WORD;
  });
}

const fits = (wanted: Shape[number], piece: string): boolean =>
  typeof wanted === 'string' ? wanted === piece : wanted.test(piece);

/** The length of the line's prefix, or 0 if it has none of this shape. */
function measure(line: string, shape: Shape): number {
  // In a log, a word that was the same at every landmark can still differ here, such as the level or the month.
  let otherWords = shape.length > 3 && shape.includes(ANY_NUMBER) ? 1 : 0;
  PIECE.lastIndex = 0;
  for (const [index, wanted] of shape.entries()) {
    const piece = PIECE.exec(line)?.[1];
    // A blank line may have only the first of two prefixes. One word alone is more likely the end of a wrapped line.
    if (piece === undefined) return index > 1 || !isWord(line) ? line.length : 0;
    const isOtherWord = typeof wanted === 'string' && isWord(wanted) && isWord(piece);
    if (!fits(wanted, piece) && !(isOtherWord && otherWords-- > 0)) return 0;
  }
  return PIECE.lastIndex;
}

function findLandmarks(lines: readonly string[]): { landmarks: Landmark[]; shapes: Map<string, Shape> } {
  const landmarks: Landmark[] = [];
  const shapes = new Map<string, Shape>();
  const repeated = new Set(['']);
  lines.forEach((line, row) => {
    const start = line.slice(0, 2 * MAX_PREFIX).search(LANDMARK);
    if (start < 0 || start > MAX_PREFIX) return;
    const pieces = piecesOf(line.slice(0, start));
    const outline = pieces.map((piece) => (isWord(piece) ? 'w' : piece)).join('');
    shapes.set(outline, widen(shapes.get(outline) ?? [], pieces));
    if (landmarks.at(-1)?.outline === outline) repeated.add(outline);
    landmarks.push({ row, start, outline });
  });
  // A prefix repeats from one line to the next. What stands before a single line is more likely a sentence that quotes it.
  return { landmarks: landmarks.filter(({ outline }) => repeated.has(outline)), shapes };
}

/** Without their marks, the old and the new lines of a diff would be read as one dump that never existed. */
function refuseDiff(lines: readonly string[], before: Landmark, after: Landmark): void {
  if (before.outline === after.outline || ![before, after].some(({ outline }) => /^[-+<!]$/.test(outline))) return;
  const [first = '', second = ''] = [before, after].map(({ row, start }) => lines[row]?.slice(start, 2 * MAX_PREFIX));
  if (second.search(OPENING) === 0 || CONTROL.test(first) !== CONTROL.test(second)) return;
  throw new LoadError(
    'This line is marked differently from the one before it, as in a diff of two dumps. Use one whole dump instead.',
    { line: after.row + 1 },
  );
}

/** Splits each line into its prefix, which is empty for most files, and the rest. */
export function splitPrefixes(lines: readonly string[]): { lines: string[]; prefixes: string[] } {
  const { landmarks, shapes } = findLandmarks(lines);
  const lengths = lines.map(() => 0);
  landmarks.forEach((landmark, index) => {
    const [previous, next] = [landmarks[index - 1], landmarks[index + 1]];
    if (previous) refuseDiff(lines, previous, landmark);
    if (landmark.outline === '') return;
    const shape = shapes.get(landmark.outline) ?? [];
    lengths[landmark.row] = landmark.start;
    for (let row = landmark.row + 1; row < (next?.row ?? lines.length); row++)
      lengths[row] = measure(lines[row] ?? '', shape);
    // The headings of a dump come before its first landmark.
    for (let row = landmark.row - 1; previous?.outline !== landmark.outline && row > (previous?.row ?? -1); row--) {
      const length = measure(lines[row] ?? '', shape);
      if (length === 0 && lines[row] !== '') break;
      lengths[row] = Math.max(length, lengths[row] ?? 0);
    }
  });
  return {
    lines: lines.map((line, row) => (lengths[row] ? line.slice(lengths[row]).trimStart() : line)),
    prefixes: lines.map((line, row) => line.slice(0, lengths[row])),
  };
}
