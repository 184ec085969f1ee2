// From a file as someone saved or pasted it, to its plain lines. Line numbers stay as they were.
import { LoadError } from './load-error';

export const MAX_BYTES = 16 * 1024 * 1024;

export function checkLength(length: number): void {
  if (length > MAX_BYTES) throw new LoadError('It is larger than 16 MiB, which no snapshot or dump is.');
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
  // The kernel can cut a name inside a character, so bad bytes alone do not mean a legacy code page.
  const isLegacy = text.includes('\uFFFD') && !/[^\0-\x7f\uFFFD]/.test(text);
  return isLegacy ? new TextDecoder('windows-1252').decode(bytes) : text;
}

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
