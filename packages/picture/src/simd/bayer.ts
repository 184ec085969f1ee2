import { mirrored, patternOfLine, type BayerSource } from '../convert/bayer';
import { reserve, type Loops } from './module';
import { unpackLine } from './samples';

export function simdBayer(loops: Loops, source: BayerSource, rgba: Uint8Array): void {
  const { lines, width, height, packing, order } = source;
  const { heap, areas } = reserve(loops, [width * 4, lines.length, width, width, width]);
  const [out = 0, input = 0, ...recent] = areas;
  /** The three latest lines of 8-bit samples take turns in three areas. */
  const addressOf = (y: number): number => recent[mirrored(y, height) % 3] ?? 0;

  function unpack(y: number): void {
    const to = addressOf(y);
    heap.set(lines.bytes.subarray(y * lines.stride, y * lines.stride + lines.length), packing === 'byte' ? to : input);
    if (packing !== 'byte') unpackLine(loops, to, input, width, source);
    heap[to - 1] = heap[to + mirrored(-1, width)] ?? 0;
    heap[to + width] = heap[to + mirrored(width, width)] ?? 0;
  }

  unpack(0);
  for (let y = 0; y < height; y++) {
    if (y + 1 < height) unpack(y + 1);
    const { startsGreen, hasRed } = patternOfLine(order, y);
    loops.demosaicLine(out, addressOf(y - 1), addressOf(y), addressOf(y + 1), width, +startsGreen, +hasRed);
    rgba.set(heap.subarray(out, out + width * 4), y * width * 4);
  }
}
