// Finds the parts of a camera's JPEG, and whether it is whole.
import type { Size } from '../values/types';
import { huffmanTables } from './huffman-tables';
import { unitSkipper } from './jpeg-blocks';
import { END, FIRST_RESTART, MARKER, readJpegHeader, START, type JpegHeader, type Units } from './jpeg-header';

/**
 * What `readJpeg` found. `damage` finishes the sentence "It is damaged: ...".
 *
 * @internal
 */
export type JpegReading =
  | { readonly damage: string }
  | {
      readonly damage?: undefined;
      /** Absent if the header lacks something that a decoder needs. */
      readonly size?: Size;
      /** Joined, these make a file that any program opens: no padding, and with its tables and its end marker. */
      readonly pieces: readonly Uint8Array[];
      readonly isEmpty: boolean;
      /** False for a progressive picture, which is sent in several passes. */
      readonly hasOneScan: boolean;
    };

/** The last bytes of real data can be zero too. If these are padding, they can finish only the last few blocks. */
const ZEROS_OF_DATA = 2;

interface Markers {
  /** Where each restart marker is. */
  readonly restarts: readonly number[];
  /** Where the first end marker is. What follows it may be left over from a longer frame. */
  readonly end?: number;
  readonly hasAnotherStart: boolean;
}

function findMarkers(bytes: Uint8Array, from: number): Markers {
  const restarts: number[] = [];
  for (let at = bytes.indexOf(MARKER, from); at >= 0; at = bytes.indexOf(MARKER, at + 1)) {
    const kind = bytes[at + 1] ?? 0;
    if (kind === END) return { restarts, end: at, hasAnotherStart: false };
    if (kind === START) return { restarts, hasAnotherStart: true };
    if (kind >= FIRST_RESTART && kind < FIRST_RESTART + 8) restarts.push(at);
  }
  return { restarts, hasAnotherStart: false };
}

/** They are numbered from 0 to 7, round and round. Some cameras put one more after the last unit. */
function hasAllRestarts(bytes: Uint8Array, restarts: readonly number[], { count, restartInterval }: Units): boolean {
  if (restartInterval === 0) return true;
  const needed = Math.ceil(count / restartInterval) - 1;
  const isInOrder = (at: number, index: number): boolean => bytes[at + 1] === FIRST_RESTART + (index % 8);
  return restarts.length >= needed && restarts.slice(0, needed).every(isInOrder);
}

/** Zeros are valid codes, so padding could pass for the rest of a frame that was cut short. */
function endBeforePadding(bytes: Uint8Array): number {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return Math.min(end + ZEROS_OF_DATA, bytes.length);
}

/** Where the last block ends, if all are there. Unless `isThorough`, only those after the last restart are counted. */
function endOfBlocks(bytes: Uint8Array, header: JpegHeader, markers: Markers, isThorough: boolean): number | undefined {
  const { units, data } = header;
  if (!units) return undefined;
  const skip = unitSkipper(bytes, header, units);
  const interval = units.restartInterval || units.count;
  const last = Math.ceil(units.count / interval) - 1;
  const limit = markers.end ?? endBeforePadding(bytes);
  let end: number | undefined;
  for (let index = isThorough ? 0 : last; index <= last; index++) {
    const start = index === 0 ? data : (markers.restarts[index - 1] ?? limit) + 2;
    end = skip(start, markers.restarts[index] ?? limit, Math.min(interval, units.count - index * interval));
    if (end === undefined) return undefined;
  }
  return end;
}

/**
 * Reads a JPEG's header and its markers, which costs little. `isThorough` also counts all of its blocks, which finds a
 * hole that took no marker with it.
 *
 * @internal
 */
export function readJpeg(bytes: Uint8Array, isThorough = false): JpegReading {
  if (bytes[0] !== MARKER || bytes[1] !== START) return { damage: 'it does not start as a JPEG does' };
  const header = readJpegHeader(bytes);
  const { size, scan, data, units } = header;
  const markers = findMarkers(bytes, size ? data : scan);
  // When the end of one frame is lost, the next one can follow in the same buffer.
  if (markers.hasAnotherStart) return { damage: 'another JPEG starts in the middle of its data' };
  if (units && !hasAllRestarts(bytes, markers.restarts, units)) return { damage: 'part of its JPEG data is missing' };
  // Some cameras never send an end marker, so its lack alone does not show that a frame was cut short.
  const end = markers.end ?? endOfBlocks(bytes, header, markers, false);
  if (end === undefined) return { damage: 'its JPEG data has no end' };
  if (isThorough && units && endOfBlocks(bytes, header, markers, true) === undefined)
    return { damage: 'part of its JPEG data is missing' };
  const tables = header.huffman.length > 0 ? [] : [huffmanTables];
  const pieces = [bytes.subarray(0, scan), ...tables, bytes.subarray(scan, end), Uint8Array.of(MARKER, END)];
  return { size, pieces, isEmpty: end <= data, hasOneScan: units !== undefined };
}
