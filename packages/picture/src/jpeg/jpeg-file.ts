import type { Size } from '@rx-v4l2/core';
import { DamagedFrame } from '../damage';
import { huffmanTables } from './huffman-tables';

const [MARKER, START, END, SCAN, HUFFMAN, QUANTIZATION] = [0xff, 0xd8, 0xd9, 0xda, 0xc4, 0xdb];
/** The headers of baseline, extended and progressive pictures. */
const FRAME_HEADERS: readonly number[] = [0xc0, 0xc1, 0xc2];

/** The kinds of segment before the picture's data, the size that they state, and where that data's header starts. */
function readHeader(bytes: Buffer): Size & { kinds: Set<number>; scan: number } {
  if (bytes[0] !== MARKER || bytes[1] !== START) throw new DamagedFrame('it does not start as a JPEG does');
  const header = { width: 0, height: 0, kinds: new Set<number>() };
  // Ten bytes hold a size, and are fewer than any picture has from its data's header on.
  for (let at = 2; at + 10 <= bytes.length && bytes[at] === MARKER;) {
    const kind = bytes.readUInt8(at + 1);
    if (kind === SCAN && header.width && header.height && header.kinds.has(QUANTIZATION))
      return { ...header, scan: at };
    if (FRAME_HEADERS.includes(kind))
      [header.height, header.width] = [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
    header.kinds.add(kind);
    at += kind === MARKER ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  throw new DamagedFrame('its JPEG header is not whole');
}

/** Makes a camera's JPEG into a file that any program opens, without decoding it: no padding, and with its tables. */
export function jpegFile(plane: Uint8Array = new Uint8Array()): Size & { data: Buffer<ArrayBuffer> } {
  const bytes = Buffer.from(plane.buffer, plane.byteOffset, plane.length);
  const { width, height, kinds, scan } = readHeader(bytes);
  // The first end marker, because what follows it may be left over from a longer frame.
  const end = bytes.indexOf(Uint8Array.of(MARKER, END), scan);
  if (end < 0) throw new DamagedFrame('its JPEG data has no end');
  const start = scan + 2 + bytes.readUInt16BE(scan + 2);
  if (end <= start) throw new DamagedFrame('its JPEG data is empty');
  // When the end of one frame is lost, the next one can follow in the same buffer.
  if (bytes.subarray(start, end).includes(Buffer.of(MARKER, START)))
    throw new DamagedFrame('another JPEG starts in the middle of its data');
  const tables = kinds.has(HUFFMAN) ? new Uint8Array() : huffmanTables;
  const data = Buffer.allocUnsafeSlow(end + 2 + tables.length);
  bytes.copy(data, 0, 0, scan);
  data.set(tables, scan);
  bytes.copy(data, scan + tables.length, scan, end + 2);
  return { data, width, height };
}
