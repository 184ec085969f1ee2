// Steps through a JPEG's coded blocks without decoding them. That is the only way to know whether all of them are there.
import { huffmanTables } from './huffman-tables';
import { MARKER, type JpegHeader, type Units } from './jpeg-header';

/** `counts` says how many codes there are of each length from 1 to 16 bits, and `symbols` what they stand for. */
interface Table {
  readonly counts: Uint8Array;
  readonly symbols: Uint8Array;
}

const AC = 0x10;
const SIXTEEN_ZEROS = 0xf0;

/** By their class and number. The standard's tables stand in for any that are left out. */
function tablesOf({ huffman }: JpegHeader): Map<number, Table> {
  const tables = new Map<number, Table>();
  for (const segment of [huffmanTables.subarray(4), ...huffman]) {
    let at = 0;
    while (at + 17 <= segment.length) {
      const counts = segment.subarray(at + 1, at + 17);
      const end = at + 17 + counts.reduce((sum, count) => sum + count, 0);
      tables.set(segment[at] ?? 0, { counts, symbols: segment.subarray(at + 17, end) });
      at = end;
    }
  }
  return tables;
}

class Bits {
  /** It was asked for more bits than there are, or met a code that is in no table. */
  hasFailed = false;
  private byte = 0;
  private left = 0;

  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
    private readonly end: number,
  ) {}

  symbol({ counts, symbols }: Table): number {
    let code = 0;
    let index = 0;
    for (let length = 0; length < 16; length++) {
      code = 2 * code + this.next();
      const count = counts[length] ?? 0;
      if (code < count) return symbols[index + code] ?? 0;
      code -= count;
      index += count;
    }
    this.hasFailed = true;
    return 0;
  }

  skip(count: number): void {
    for (let bit = 0; bit < count; bit++) this.next();
  }

  private next(): number {
    if (this.left === 0) {
      if (this.at >= this.end) this.hasFailed = true;
      this.byte = this.bytes[this.at] ?? 0;
      // A byte of data that looks like a marker is followed by a zero.
      this.at += this.byte === MARKER ? 2 : 1;
      this.left = 8;
    }
    this.left--;
    return (this.byte >> this.left) & 1;
  }
}

function skipBlock(bits: Bits, dc: Table, ac: Table): void {
  bits.skip(bits.symbol(dc) & 15);
  let coefficient = 1;
  while (coefficient < 64 && !bits.hasFailed) {
    const symbol = bits.symbol(ac);
    if ((symbol & 15) === 0 && symbol !== SIXTEEN_ZEROS) return;
    bits.skip(symbol & 15);
    coefficient += 1 + (symbol >> 4);
  }
}

/** Gives a function that says where `count` units end, or `undefined` if the bytes from `start` to `end` lack some. */
export function unitSkipper(
  bytes: Uint8Array,
  header: JpegHeader,
  { blocks }: Units,
): (start: number, end: number, count: number) => number | undefined {
  const tables = tablesOf(header);
  const pairs = blocks.map((numbers) => ({ dc: tables.get(numbers >> 4), ac: tables.get(AC | (numbers & 15)) }));
  return (start, end, count) => {
    const bits = new Bits(bytes, start, end);
    for (let unit = 0; unit < count; unit++) {
      for (const { dc, ac } of pairs) {
        if (!dc || !ac) return undefined;
        skipBlock(bits, dc, ac);
        if (bits.hasFailed) return undefined;
      }
    }
    return bits.at;
  };
}
