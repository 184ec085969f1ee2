// From a file as someone saved or pasted it, to its plain lines. Line numbers stay as they were.
import { isUtf8 } from 'node:buffer';
import { LoadError } from './load-error';

/** The most that a snapshot or a dump may have: 16 MiB. Stop reading an upload or a pipe once it is past this. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

/** Marks where the file had bytes that are not UTF-8. Unicode reserves this character, so no real text holds it. */
const BAD_BYTES = '\uFFFE';

export function checkLength(length: number): void {
  if (length > MAX_FILE_BYTES) throw new LoadError('It is larger than 16 MiB, which no snapshot or dump is.');
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const letter = (at: number): string => String.fromCodePoint(Math.min(data.getUint32(at, littleEndian), 0x10ffff));
  return Array.from({ length: bytes.length >> 2 }, (_, index) => letter(index * 4)).join('');
}

/** These files are nearly all ASCII, so where the zero bytes fall tells the encoding even without a byte-order mark. */
function decode(bytes: Uint8Array): string {
  const head = bytes.subarray(0, 400);
  const isZero = (offset: number): boolean =>
    head.filter((byte, at) => at % 4 === offset && byte === 0).length > head.length / 8;
  const zeroes = [0, 1, 2, 3].map((offset) => Number(isZero(offset))).join('');
  if (zeroes === '0111' || zeroes === '1110') return decodeUtf32(bytes, zeroes === '0111');
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const even = buffer.subarray(0, buffer.length & ~1);
  if (zeroes === '0101' || (bytes[0] === 0xff && bytes[1] === 0xfe)) return even.toString('utf16le');
  if (zeroes === '1010' || (bytes[0] === 0xfe && bytes[1] === 0xff))
    return Buffer.from(even).swap16().toString('utf16le');
  const text = buffer.toString('utf8');
  return isUtf8(bytes) ? text : text.replaceAll('\uFFFD', BAD_BYTES);
}

/**
 * Refuses text that had bytes which are not UTF-8. Their encoding cannot be guessed, and a name must not change silently.
 * Only text that is kept is checked, so such bytes do no harm in the lines around a dump.
 */
export function checkEncoding(text: string, line: number): string {
  if (!text.includes(BAD_BYTES)) return text;
  throw new LoadError('This is neither UTF-8 nor UTF-16. Save the file as UTF-8.', { line });
}

/** Like `checkEncoding`, but drops half a character at the end: the kernel cuts long names by bytes, not characters. */
export const checkName = (name: string, line: number): string =>
  checkEncoding(name.replace(/(?<=.{10})\uFFFE(?=$|, )/, ''), line);

export function readLines(input: string | Uint8Array): string[] {
  if (typeof input !== 'string' && !ArrayBuffer.isView(input))
    throw new TypeError('Expected the text or the bytes of a file');
  checkLength(typeof input === 'string' ? Buffer.byteLength(input) : input.length);
  const text = typeof input === 'string' ? input : decode(input);
  return (
    text
      // eslint-disable-next-line no-control-regex -- terminal colours, the DOS end mark, and invisible characters
      .replace(/\x1b\[[\d;?]{0,32}[A-Za-z]|[\x1a\0\uFEFF\u200B]/g, '')
      .split(/\r{0,2}\n|\r/)
      .map((line) => line.replace(/^[\s>]+/, '').trimEnd())
  );
}
