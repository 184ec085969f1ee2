import { distance } from 'fastest-levenshtein';
import { busCodes } from '../generated/bus-codes';
import { pixelFormatMacros, pixelFormats } from '../generated/pixel-formats';
import { fromHex, nameTable, toHex, type Hex, type Names } from './names';

/** What travels between two pads, such as `'SRGGB10_1X10'`. */
export type BusCode = keyof typeof busCodes;

/** What a video node puts in memory, by FourCC: `'YUYV'`, `'Y16 '`, `'Y16 -BE'`. */
export type PixelFormat = keyof typeof pixelFormats;

/** A bus code or a pixel format. */
export type Code = BusCode | PixelFormat | Hex;

/** A {@link Code}, its number, or the name of its C macro. */
export type CodeInput = Code | `MEDIA_BUS_FMT_${BusCode}` | keyof typeof pixelFormatMacros | number;

/** The media-bus codes of Linux 6.12. */
export const busCodeNames: Names<BusCode> = nameTable('media-bus code', busCodes);

/** The pixel formats of Linux 6.12. */
export const pixelFormatNames: Names<PixelFormat> = nameTable('pixel format', pixelFormats);

let spellings: ReadonlyMap<string, number> | undefined;

/** The table is made on first use, so that a program that names no code starts sooner. */
function valueSpelled(spelling: string): number | undefined {
  spellings ??= new Map([
    ...Object.entries(busCodes),
    ...Object.entries(pixelFormats),
    ...Object.entries(busCodes).map(([name, value]) => [`MEDIA_BUS_FMT_${name}`, value] as const),
    ...Object.entries(pixelFormats).map(([name, value]) => [name.replace(' ', ''), value] as const),
    ...Object.entries(pixelFormatMacros),
  ]);
  return spellings.get(spelling);
}

/** The name of a code. The two families do not overlap: bus codes are small, and FourCCs are text. */
export function codeName(value: number): Code {
  return value <= 0xffff ? busCodeNames.name(value) : pixelFormatNames.name(value);
}

/** The number of a code. Throws a `RangeError` that suggests the likely one for a misspelling. */
export function codeValue(code: CodeInput | (string & {})): number {
  if (typeof code === 'number') {
    if (code >>> 0 === code) return code;
    throw new RangeError(`A code must be a whole number from 0 to 4294967295, not ${code}`);
  }
  if (typeof code !== 'string') throw new TypeError(`A code must be a string or a number, not ${String(code)}`);
  const value = valueSpelled(code) ?? fromHex(code);
  if (value === undefined) throw new RangeError(`Unknown code ${JSON.stringify(code)}.${advice(code)}`);
  return value;
}

function advice(code: string): string {
  const wanted = code.toUpperCase().replace(/^MEDIA_BUS_FMT_/, '');
  const macro = valueSpelled(`V4L2_PIX_FMT_${wanted}`);
  const close = [...busCodeNames.all, ...pixelFormatNames.all]
    .map((name) => ({ name, score: unlikeness(wanted, name.toUpperCase()) }))
    .filter(({ score }) => score <= 2)
    .sort((a, b) => a.score - b.score)
    .map(({ name }) => name);
  const likely = [...new Set(macro === undefined ? close : [codeName(macro), ...close])].slice(0, 3);
  const guess = likely.length ? ` Did you mean ${likely.map((name) => `'${name}'`).join(' or ')}?` : '';
  if (!/^[ -~]{4}$/.test(code)) return guess;
  const fourcc = [...code].reduceRight((value, letter) => value * 256 + letter.charCodeAt(0), 0);
  return `${guess} For a vendor's FourCC, use its number: '${toHex(fourcc)}'.`;
}

const sortedLetters = (name: string): string => [...name].sort().join('');

/** How many letters must change. Leaving off a bus code's ending, or mixing up the order, counts as less. */
function unlikeness(mistaken: string, name: string): number {
  if (name.startsWith(`${mistaken}_`)) return 1;
  const edits = distance(mistaken, name);
  return sortedLetters(mistaken) === sortedLetters(name) ? edits - 1.5 : edits;
}
