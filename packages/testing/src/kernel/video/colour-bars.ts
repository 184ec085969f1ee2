// The picture that a fake camera shows: white, yellow, cyan, green, magenta, red, blue and black, at 75%.
import type { Format } from '@rx-v4l2/core';
import jpeg from 'jpeg-js';

/** A pixel's samples by letter. `y` is brightness over the full range, as a monochrome sensor gives it. */
type Pixel = Readonly<Record<string, number>>;

const bars = [7, 6, 3, 2, 5, 4, 1, 0].map((bits): Pixel => {
  const [R = 0, G = 0, B = 0] = [4, 2, 1].map((bit) => (bits & bit ? 191 : 0));
  const y = 0.299 * R + 0.587 * G + 0.114 * B;
  const [Y, U, V] = [16 + (y * 219) / 255, 128 + ((B - y) * 224) / 255 / 1.772, 128 + ((R - y) * 224) / 255 / 1.402];
  return { R, G, B, A: 255, y: Math.round(y), Y: Math.round(Y), U: Math.round(U), V: Math.round(V) };
});

/** Some lines of a picture. They take their samples from `letters` in turn, so a Bayer pattern has two. */
interface Band {
  readonly letters: readonly string[];
  /** How many pixels share one round of letters. */
  readonly pixels?: number;
  /** The picture's height, and the first plane's line, are this many times the band's. */
  readonly shrink?: readonly [lines: number, stride: number];
  readonly pack?: (samples: number[]) => number[];
}

const sixteenBits = (depth: number) => (samples: number[]) =>
  samples.flatMap((sample) => [(sample << (depth - 8)) & 0xff, sample >> (16 - depth)]);

/** MIPI packing: the high bytes of a few samples, then one byte with all of their low bits, which are 0 here. */
const packedIn = (group: number) => (samples: number[]) =>
  samples.flatMap((sample, index) => (index % group === group - 1 ? [sample, 0] : sample));

const rgb565 = (isBigEndian: boolean) => (samples: number[]) =>
  samples.flatMap((red, at) => {
    if (at % 3) return [];
    const word = ((red >> 3) << 11) | (((samples[at + 1] ?? 0) >> 2) << 5) | ((samples[at + 2] ?? 0) >> 3);
    return isBigEndian ? [word >> 8, word & 0xff] : [word & 0xff, word >> 8];
  });

const luma: Band = { letters: ['Y'] };
const chroma = (letters: string, lines: number, stride = 1, pixels = 2): Band => ({
  letters: [letters],
  pixels,
  shrink: [lines, stride],
});

/** Each has the four patterns, in the order BGGR, GBRG, GRBG, RGGB. */
const bayerRows: readonly (readonly [string, Band['pack']])[] = [
  ['BA81 GBRG GRBG RGGB', undefined],
  ['BG10 GB10 BA10 RG10', sixteenBits(10)],
  ['BG12 GB12 BA12 RG12', sixteenBits(12)],
  ['BYR2 GB16 GR16 RG16', sixteenBits(16)],
  ['pBAA pGAA pgAA pRAA', packedIn(4)],
  ['pBCC pGCC pgCC pRCC', packedIn(2)],
];
const patterns = ['BG GR', 'GB RG', 'GR BG', 'RG GB'];

const byteOrders = { RGB3: 'RGB', BGR3: 'BGR', YUV3: 'YUV', GREY: 'y' };
const wordOrders = { BGRA: 'AR24 XR24 BGR4', ARGB: 'BA24 BX24 RGB4', RGBA: 'AB24 XB24', ABGR: 'RA24 RX24' };

const layouts = new Map<string, readonly Band[]>();
const add = (codes: string, ...bands: Band[]): void => codes.split(' ').forEach((code) => layouts.set(code, bands));
for (const [code, letters] of Object.entries(byteOrders)) add(code, { letters: [letters] });
for (const [letters, codes] of Object.entries(wordOrders)) add(codes, { letters: [letters] });
for (const code of ['YUYV', 'YVYU', 'UYVY', 'VYUY']) add(code, { letters: [code], pixels: 2 });
for (const depth of [10, 12, 16]) layouts.set(`Y${depth} `, [{ letters: ['y'], pack: sixteenBits(depth) }]);
for (const [codes, pack] of bayerRows)
  codes.split(' ').forEach((code, at) => add(code, { letters: patterns[at]?.split(' ') ?? [], pixels: 2, pack }));
add('Y10P', { letters: ['y'], pack: packedIn(4) });
add('RGBP', { letters: ['RGB'], pack: rgb565(false) });
add('RGBR', { letters: ['RGB'], pack: rgb565(true) });
add('NV12 NM12', luma, chroma('UV', 2));
add('NV21 NM21', luma, chroma('VU', 2));
add('NV16 NM16', luma, chroma('UV', 1));
add('NV61 NM61', luma, chroma('VU', 1));
add('NV24', luma, chroma('UV', 1, 0.5, 1));
add('NV42', luma, chroma('VU', 1, 0.5, 1));
add('YU12 YM12', luma, chroma('U', 2, 2), chroma('V', 2, 2));
add('YV12 YM21', luma, chroma('V', 2, 2), chroma('U', 2, 2));
add('422P', luma, chroma('U', 1, 2), chroma('V', 1, 2));

function lineOf(width: number, letters: string, { pixels = 1, pack }: Omit<Band, 'letters'> = {}): Uint8Array {
  const samples = Array.from({ length: Math.ceil((width * letters.length) / pixels) }, (_, at) => {
    const x = Math.floor((at * pixels) / letters.length);
    return bars[Math.floor((x * bars.length) / width)]?.[letters.charAt(at % letters.length)] ?? 0;
  });
  return Uint8Array.from(pack?.(samples) ?? samples);
}

function drawBands(planes: readonly Uint8Array[], format: Format, bands: readonly Band[]): void {
  let at = 0;
  bands.forEach((band, index) => {
    const [lines, narrower] = band.shrink ?? [1, 1];
    const drawn = band.letters.map((letters) => lineOf(format.width, letters, band));
    // Without a plane of its own, a band follows the one before.
    const own = planes.length > 1 ? index : 0;
    const plane = planes[own] ?? new Uint8Array();
    const stride = (format.planes?.[own]?.bytesPerLine ?? 0) / (own ? 1 : narrower) || (drawn[0]?.length ?? 0);
    if (own) at = 0;
    for (let y = 0; y < format.height / lines; y++, at += Math.floor(stride))
      if (at < plane.length) plane.set(drawn[y % drawn.length]?.subarray(0, plane.length - at) ?? [], at);
  });
}

let lastJpeg: { width: number; height: number; bytes: Uint8Array } | undefined;

function jpegOf({ width, height }: Format): Uint8Array {
  if (lastJpeg?.width === width && lastJpeg.height === height) return lastJpeg.bytes;
  const data = Buffer.alloc(width * height * 4, lineOf(width, 'RGBA'));
  lastJpeg = { width, height, bytes: jpeg.encode({ width, height, data }, 90).data };
  return lastJpeg.bytes;
}

/** A frame this narrow is made for comparing bytes in a test, and such tests count on the frame's number being there. */
const isToy = ({ code, width }: Format): boolean => width < 16 && !['RGB3', 'YUYV', 'UYVY'].includes(code);

/** A format that it cannot draw is filled with the frame's number. */
export function paintBars(
  planes: readonly Uint8Array[],
  format: Format,
  sequence: number,
  setLength: (bytes: number) => void,
): void {
  const [bands, [first]] = [layouts.get(format.code), planes];
  if (bands && !isToy(format)) return drawBands(planes, format, bands);
  if (!first || (format.code !== 'MJPG' && format.code !== 'JPEG'))
    return planes.forEach((plane) => plane.fill(sequence & 0xff));
  const bytes = jpegOf(format).subarray(0, first.length);
  first.set(bytes);
  setLength(bytes.length);
}
