import type { Size } from '../values/types';

export const MARKER = 0xff;
export const START = 0xd8;
export const END = 0xd9;
export const FIRST_RESTART = 0xd0;
const SCAN = 0xda;
const HUFFMAN = 0xc4;
const QUANTIZATION = 0xdb;
const RESTART_INTERVAL = 0xdd;
const PROGRESSIVE = 0xc2;
/** The headers of baseline, extended and progressive pictures. */
const FRAME_HEADERS: readonly number[] = [0xc0, 0xc1, PROGRESSIVE];

/** How a picture that is stored in one scan is cut into units, each of a few blocks of 8x8 samples. */
export interface Units {
  readonly count: number;
  /** How many lie between two restart markers. 0 if there are no such markers. */
  readonly restartInterval: number;
  /** For each block of a unit, the numbers of its two Huffman tables: a byte's high and low half. */
  readonly blocks: readonly number[];
}

export interface JpegHeader {
  /** Absent if the header lacks something that a decoder needs. */
  readonly size?: Size;
  /** Where the scan's own header starts, and where its data does. */
  readonly scan: number;
  readonly data: number;
  /** The contents of each segment of Huffman tables. Many cameras send none. */
  readonly huffman: readonly Uint8Array[];
  /** Absent for a picture of several scans. */
  readonly units?: Units;
}

const wordAt = (bytes: Uint8Array, at: number): number => 256 * (bytes[at] ?? 0) + (bytes[at + 1] ?? 0);

function unitsOf(frame: Uint8Array, scan: Uint8Array, restartInterval: number): Units | undefined {
  const count = frame[5] ?? 0;
  if (count === 0 || scan[0] !== count) return undefined;
  const blocks: number[] = [];
  let across = 1;
  let down = 1;
  for (let component = 0; component < count; component++) {
    // A picture of one component has one block in each unit, whatever it states.
    const sampling = count === 1 ? 0x11 : (frame[7 + 3 * component] ?? 0);
    across = Math.max(across, sampling >> 4);
    down = Math.max(down, sampling & 15);
    for (let block = 0; block < (sampling >> 4) * (sampling & 15); block++) blocks.push(scan[2 + 2 * component] ?? 0);
  }
  const rows = Math.ceil(wordAt(frame, 1) / (8 * down));
  return { count: rows * Math.ceil(wordAt(frame, 3) / (8 * across)), restartInterval, blocks };
}

/** Reads up to the picture's data. Like a browser, it steps over stray bytes between segments. */
export function readJpegHeader(bytes: Uint8Array): JpegHeader {
  const huffman: Uint8Array[] = [];
  let frame: Uint8Array | undefined;
  let isProgressive = false;
  let hasQuantization = false;
  let restartInterval = 0;
  let at = bytes.indexOf(MARKER, 2);
  while (at >= 0 && bytes[at + 1] !== END) {
    const kind = bytes[at + 1] ?? 0;
    const hasBody = kind !== MARKER && kind > 1 && (kind < FIRST_RESTART || kind > START);
    const next = hasBody ? at + 2 + wordAt(bytes, at + 2) : at + 1;
    const body = bytes.subarray(at + 4, next);
    if (kind === SCAN) {
      const size = frame && { width: wordAt(frame, 3), height: wordAt(frame, 1) };
      const isWhole = size?.width && size.height && hasQuantization;
      const units = frame && !isProgressive ? unitsOf(frame, body, restartInterval) : undefined;
      return { size: isWhole ? size : undefined, scan: at, data: next, huffman, units };
    }
    if (FRAME_HEADERS.includes(kind)) frame = body;
    isProgressive ||= kind === PROGRESSIVE;
    hasQuantization ||= kind === QUANTIZATION;
    if (kind === HUFFMAN) huffman.push(body);
    if (kind === RESTART_INTERVAL) restartInterval = wordAt(body, 0);
    at = bytes.indexOf(MARKER, next);
  }
  const stop = at < 0 ? bytes.length : at;
  return { scan: stop, data: stop, huffman };
}
