import { base64 } from './binary.js';

/** The functions of `assembly/`. Their arguments are addresses in `memory`, counts, and flags as 0 or 1. */
export type Loops = Readonly<
  Record<
    | 'setMatrix'
    | 'packedLine'
    | 'semiPlanarLine'
    | 'planarLine'
    | 'anyYuvLine'
    | 'unpackBytes'
    | 'unpackWords'
    | 'demosaicLine'
    | 'balanceLine'
    | 'colourHalf'
    | 'greyHalf'
    | 'setGamma'
    | 'bytesLine'
    | 'wordsLine'
    | 'dropAlpha'
    | 'brightnessOf'
    | 'i420Lines'
    | 'meanSamples',
    (...values: number[]) => void
  >
> & { readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void } };

/** Node's own types leave this global to the browser's. */
declare const WebAssembly: {
  readonly Module: new (binary: Uint8Array) => object;
  readonly Instance: new (module: object) => { readonly exports: Loops };
};

const PAGE = 65536;
/** The module keeps its tables below this address. */
const START = 20 * 1024;
/** Left around each area, because the loops run a little past the ends of a line. */
const MARGIN = 128;

let loaded: Loops | null | undefined;

/** Gives nothing where WebAssembly SIMD cannot run: on old processors, with `--jitless`, or with little address space. */
export function loadLoops(): Loops | undefined {
  try {
    if (loaded === undefined)
      loaded = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64'))).exports;
  } catch {
    loaded = null;
  }
  return loaded ?? undefined;
}

/** Lays areas of some sizes out in the module's memory, and gives their addresses. They last until the next call. */
export function reserve({ memory }: Loops, sizes: readonly number[]): { heap: Uint8Array; areas: number[] } {
  let end = START;
  const areas = sizes.map((size) => {
    const start = end;
    end += Math.ceil(size / 64) * 64 + MARGIN;
    return start;
  });
  if (end > memory.buffer.byteLength) memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE));
  return { heap: new Uint8Array(memory.buffer), areas };
}
