// Where the samples of a pixel format lie in memory, as the kernel's "Image Formats" chapter defines it.
import type { PixelFormat } from './codes';

/** How a pixel format's samples are stored. In `channels`, each letter is a colour, and `X` is padding or alpha. */
export type Layout =
  /** One byte for each letter, in memory order. */
  | { readonly type: 'bytes'; readonly channels: string }
  /** One word for each pixel, with one bit for each letter, from the highest down. */
  | { readonly type: 'bits'; readonly channels: string; readonly isBigEndian: boolean }
  /** A plane of brightness, then these planes of colour. */
  | { readonly type: 'planes'; readonly channels: readonly string[] }
  /**
   * One sample for each pixel. It is a `byte`, the `low` or `high` bits of a little-endian word, a `big-endian` word,
   * packed as `csi2` sends it, or part of one long `stream` of bits.
   */
  | { readonly type: 'samples'; readonly packing: 'byte' | 'low' | 'high' | 'big-endian' | 'csi2' | 'stream' }
  | { readonly type: 'jpeg' };

const bytes = (channels: string): Layout => ({ type: 'bytes', channels });
const planes = (...channels: string[]): Layout => ({ type: 'planes', channels });
const samples = (packing: Extract<Layout, { type: 'samples' }>['packing']): Layout => ({ type: 'samples', packing });

/** `R5G6B5` is five bits of red, six of green and five of blue. */
function bits(fields: string, isBigEndian = false): Layout {
  const channels = fields.replace(/(\D)(\d+)/g, (_, letter: string, count: string) => letter.repeat(Number(count)));
  return { type: 'bits', channels, isBigEndian };
}

const rows: readonly (readonly [Layout, ...PixelFormat[]])[] = [
  ...(['YUYV', 'YVYU', 'UYVY', 'VYUY'] as const).map((code) => [bytes(code), code] as const),
  [bytes('YUV'), 'YUV3'],
  [bytes('XYUV'), 'YUV4', 'AYUV', 'XYUV'],
  [bytes('VUYX'), 'VUYA', 'VUYX'],
  [bytes('YUVX'), 'YUVA', 'YUVX'],
  [planes('UV'), 'NV12', 'NM12', 'NV16', 'NM16', 'NV24'],
  [planes('VU'), 'NV21', 'NM21', 'NV61', 'NM61', 'NV42'],
  [planes('U', 'V'), 'YU12', 'YM12', '422P', 'YM16', 'YM24', '411P', 'YUV9'],
  [planes('V', 'U'), 'YV12', 'YM21', 'YM61', 'YM42', 'YVU9'],

  [bytes('RGB'), 'RGB3'],
  [bytes('BGR'), 'BGR3'],
  [bytes('BGRX'), 'AR24', 'XR24', 'BGR4'],
  [bytes('XRGB'), 'BA24', 'BX24', 'RGB4'],
  [bytes('RGBX'), 'AB24', 'XB24'],
  [bytes('XBGR'), 'RA24', 'RX24'],
  [bits('R5G6B5'), 'RGBP'],
  [bits('R5G6B5', true), 'RGBR'],
  [bits('X1R5G5B5'), 'RGBO', 'AR15', 'XR15'],
  [bits('X1R5G5B5', true), 'RGBQ', 'AR15-BE', 'XR15-BE'],
  [bits('R5G5B5X1'), 'RA15', 'RX15'],
  [bits('X1B5G5R5'), 'AB15', 'XB15'],
  [bits('B5G5R5X1'), 'BA15', 'BX15'],
  [bits('X4R4G4B4'), 'R444', 'AR12', 'XR12'],
  [bits('R4G4B4X4'), 'RA12', 'RX12'],
  [bits('X4B4G4R4'), 'AB12', 'XB12'],
  [bits('B4G4R4X4'), 'GA12', 'BX12'],
  [bits('B6G6R6X14', true), 'BGRH'],
  [bits('R10G10B10X2'), 'RX30', 'RA30'],
  [bits('X2R10G10B10'), 'AR30'],

  [samples('byte'), 'GREY', 'BA81', 'GBRG', 'GRBG', 'RGGB'],
  [samples('low'), 'Y10 ', 'BG10', 'GB10', 'BA10', 'RG10'],
  [samples('low'), 'Y12 ', 'BG12', 'GB12', 'BA12', 'RG12'],
  [samples('low'), 'Y14 ', 'BG14', 'GB14', 'GR14', 'RG14'],
  [samples('high'), 'Y012', 'Y16 ', 'BYR2', 'GB16', 'GR16', 'RG16'],
  [samples('big-endian'), 'Y16 -BE'],
  [samples('csi2'), 'Y10P', 'pBAA', 'pGAA', 'pgAA', 'pRAA'],
  [samples('csi2'), 'Y12P', 'pBCC', 'pGCC', 'pgCC', 'pRCC'],
  [samples('csi2'), 'Y14P', 'pBEE', 'pGEE', 'pgEE', 'pREE'],
  [samples('stream'), 'Y10B'],

  [{ type: 'jpeg' }, 'MJPG', 'JPEG'],
];

export const layouts: ReadonlyMap<string, Layout> = new Map(
  rows.flatMap(([layout, ...codes]) => codes.map((code) => [code, layout])),
);
