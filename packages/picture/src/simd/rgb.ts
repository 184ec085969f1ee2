import type { Lines } from '../convert/lines';
import type { RgbLayout } from '../convert/rgb';
import type { Packing } from '../convert/samples';
import { reserve, type Loops } from './module';
import { unpackLine } from './samples';

/** `convertLine` gets the addresses of the result, of the line, and of room for one byte a pixel. */
function eachLine(
  loops: Loops,
  { bytes, stride, length, count }: Lines,
  width: number,
  rgba: Uint8Array,
  convertLine: (to: number, from: number, spare: number) => void,
): void {
  const { heap, areas } = reserve(loops, [width * 4, length, width]);
  const [to = 0, from = 0, spare = 0] = areas;
  const result = heap.subarray(to, to + width * 4);
  for (let y = 0; y < count; y++) {
    heap.set(bytes.subarray(y * stride, y * stride + length), from);
    convertLine(to, from, spare);
    rgba.set(result, y * width * 4);
  }
}

/** There is a loop for whole bytes and for words of 16 bits. */
export const hasSimdRgb = ({ type, channels }: RgbLayout): boolean => type === 'bytes' || channels.length === 16;

/** For colours that have the full range. */
export function simdRgb(loops: Loops, lines: Lines, width: number, layout: RgbLayout, rgba: Uint8Array): void {
  const { channels } = layout;
  if (layout.type === 'bytes') {
    const offsets = [...'RGB'].map((letter) => channels.indexOf(letter));
    return eachLine(loops, lines, width, rgba, (to, from) =>
      loops.bytesLine(to, from, width, channels.length, ...offsets),
    );
  }
  const masks = [...'RGB'].map((letter) => [...channels].reduce((mask, one) => 2 * mask + Number(one === letter), 0));
  eachLine(loops, lines, width, rgba, (to, from) => loops.wordsLine(to, from, width, +layout.isBigEndian, ...masks));
}

export function simdGrey(loops: Loops, lines: Lines, width: number, source: Packing, rgba: Uint8Array): void {
  const isPacked = source.packing !== 'byte';
  eachLine(loops, lines, width, rgba, (to, from, spare) => {
    if (isPacked) unpackLine(loops, spare, from, width, source);
    loops.bytesLine(to, isPacked ? spare : from, width, 1, 0, 0, 0);
  });
}
