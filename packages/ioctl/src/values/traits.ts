// What kind of data each bus code and pixel format holds.
import type { Code, PixelFormat } from './codes';
import { layouts, type Layout } from './layouts';

/** What a bus code or a pixel format holds. */
export interface Traits {
  /** The kind of data. */
  readonly family: 'bayer' | 'grey' | 'yuv' | 'rgb' | 'compressed' | 'metadata' | 'unknown';
  /** Bits in one sample; for RGB, in its widest one. 0 where that means nothing. */
  readonly depth: number;
  /** The Bayer pattern, or the order of packed YUV samples. Empty where there is none, or drivers disagree on it. */
  readonly order: string;
  /** The pixels, across and down, that share one set of colours. A picture is made of whole cells. */
  readonly cell: readonly [number, number];
  /** Brightness and colour lie apart in memory. */
  readonly isPlanar: boolean;
  /** Where its samples lie in memory. Absent for bus codes, and for tiled, companded and vendors' formats. */
  readonly layout?: Layout;
}

const traits = (family: Traits['family'], depth = 0, more?: Partial<Traits>): Traits => ({
  family,
  depth,
  order: '',
  cell: [1, 1],
  isPlanar: false,
  ...more,
});

const bayer = (order: string, depth: number): Traits => traits('bayer', depth, { order, cell: [2, 2] });
const packedYuv = (order: string, depth = 8): Traits => traits('yuv', depth, { order, cell: [2, 1] });
const planarYuv = (across: number, down: number, depth = 8): Traits =>
  traits('yuv', depth, { cell: [across, down], isPlanar: true });

/** Each row has the four patterns, in the order BGGR, GBRG, GRBG, RGGB. */
const bayerRows: readonly (readonly [number, ...PixelFormat[]])[] = [
  [8, 'BA81', 'GBRG', 'GRBG', 'RGGB'],
  [10, 'BG10', 'GB10', 'BA10', 'RG10'],
  [10, 'pBAA', 'pGAA', 'pgAA', 'pRAA'],
  [10, 'ip3b', 'ip3g', 'ip3G', 'ip3r'],
  [10, 'aBA8', 'aGA8', 'agA8', 'aRA8'],
  [10, 'bBA8', 'bGA8', 'BD10', 'bRA8'],
  [12, 'BG12', 'GB12', 'BA12', 'RG12'],
  [12, 'pBCC', 'pGCC', 'pgCC', 'pRCC'],
  [14, 'BG14', 'GB14', 'GR14', 'RG14'],
  [14, 'pBEE', 'pGEE', 'pgEE', 'pREE'],
  [16, 'BYR2', 'GB16', 'GR16', 'RG16'],
  [16, 'PC1B', 'PC1g', 'PC1G', 'PC1R'],
];

const pixelRows: readonly (readonly [Traits, ...PixelFormat[]])[] = [
  ...bayerRows.flatMap(([depth, ...codes]) =>
    codes.map((code, index) => [bayer(['BGGR', 'GBRG', 'GRBG', 'RGGB'][index] ?? '', depth), code] as const),
  ),
  [traits('grey', 8), 'GREY'],
  [traits('grey', 10), 'Y10 ', 'Y10P', 'Y10B', 'ip3y'],
  [traits('grey', 12), 'Y12 ', 'Y12P', 'Y012'],
  [traits('grey', 14), 'Y14 ', 'Y14P'],
  [traits('grey', 16), 'Y16 ', 'Y16 -BE'],
  ...(['YUYV', 'YVYU', 'UYVY', 'VYUY'] as const).map((code) => [packedYuv(code), code] as const),
  [packedYuv('YUYV', 10), 'Y210'],
  [traits('yuv', 8), 'YUV3', 'YUV4', 'AYUV', 'XYUV', 'VUYA', 'VUYX', 'YUVA', 'YUVX'],
  [planarYuv(2, 2), 'NV12', 'NV21', 'NM12', 'NM21', 'YU12', 'YV12', 'YM12', 'YM21', 'HM12', 'ST12', 'VT12', 'TM12'],
  [planarYuv(2, 2, 10), 'P010'],
  [planarYuv(2, 1), 'NV16', 'NV61', 'NM16', 'NM61', '422P', 'YM16', 'YM61'],
  [planarYuv(1, 1), 'NV24', 'NV42', 'YM24', 'YM42'],
  [planarYuv(4, 1), '411P'],
  [planarYuv(4, 4), 'YUV9', 'YVU9'],
  [traits('rgb', 4), 'R444', 'AR12', 'XR12', 'RA12', 'RX12', 'AB12', 'XB12', 'GA12', 'BX12'],
  [traits('rgb', 5), 'RGBO', 'RGBQ', 'AR15', 'XR15', 'RA15', 'RX15', 'AB15', 'XB15', 'BA15', 'BX15'],
  [traits('rgb', 5), 'AR15-BE', 'XR15-BE'],
  [traits('rgb', 6), 'RGBP', 'RGBR', 'BGRH'],
  [traits('rgb', 8), 'RGB3', 'BGR3', 'RGB4', 'BGR4', 'AR24', 'XR24', 'RA24', 'RX24', 'AB24', 'XB24', 'BA24', 'BX24'],
  [traits('rgb', 10), 'RX30', 'RA30', 'AR30'],
  [traits('rgb', 16), 'RGB6', 'BGR6'],
  [traits('compressed'), 'MJPG', 'JPEG', 'JPGL', 'MPEG', 'H263', 'H264', 'AVC1', 'HEVC', 'VP80', 'VP90', 'FWHT'],
  [traits('compressed'), 'MPG1', 'MPG2', 'MPG4', 'dvsd', 'S5CI'],
];

/** A bus code's name says what it holds. */
function readBusCode(code: string): Traits {
  const [, letters = '', digits = '', transfer = ''] = /^([A-Z]+)(\d*)_?(.*)$/.exec(code) ?? [];
  const depth = Number(digits);
  if (code.includes('JPEG_')) return traits('compressed');
  if (/^(FIXED|META)/.test(code)) return traits('metadata');
  if (!transfer) return traits('unknown');
  if (/^S[RGB]{4}$/.test(letters)) return bayer(letters.slice(1), depth);
  if (letters === 'Y') return traits('grey', depth);
  // The green sample, which is the widest, is the middle figure.
  if (/^A?[RGB]{3}$/.test(letters)) return traits('rgb', Number(digits.length > 4 ? digits.slice(2, 4) : digits[1]));
  if (/^[01]_5X/.test(transfer)) return traits('yuv', depth, { order: letters, cell: [2, 2] });
  if (/^[UVY]{4}$/.test(letters)) return packedYuv(letters, depth);
  return /^A?[UVY]{3}$/.test(letters) ? traits('yuv', depth) : traits('unknown');
}

const known = new Map<Code, Traits>(
  pixelRows.flatMap(([row, ...codes]) => codes.map((code) => [code, { ...row, layout: layouts.get(code) }])),
);

/** Looks a code up. One that is not in the table has the family `unknown`. */
export function traitsOf(code: Code): Traits {
  const found = known.get(code) ?? readBusCode(code);
  // Codes without a name are as many as a driver cares to make up.
  if (found.family !== 'unknown') known.set(code, found);
  return found;
}
