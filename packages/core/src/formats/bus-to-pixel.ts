// Which pixel formats can store the data of each bus code. Only a media-centric video node can be asked that, so the
// others need this table. In each row, the plainest way to store the data comes first.
import type { Code, PixelFormat } from '@rx-v4l2/ioctl';

const table: readonly (readonly [RegExp, ...PixelFormat[]])[] = [
  [/^SBGGR8_/, 'BA81'],
  [/^SGBRG8_/, 'GBRG'],
  [/^SGRBG8_/, 'GRBG'],
  [/^SRGGB8_/, 'RGGB'],
  [/^SBGGR10_ALAW8_/, 'aBA8'],
  [/^SGBRG10_ALAW8_/, 'aGA8'],
  [/^SGRBG10_ALAW8_/, 'agA8'],
  [/^SRGGB10_ALAW8_/, 'aRA8'],
  [/^SBGGR10_DPCM8_/, 'bBA8'],
  [/^SGBRG10_DPCM8_/, 'bGA8'],
  [/^SGRBG10_DPCM8_/, 'BD10'],
  [/^SRGGB10_DPCM8_/, 'bRA8'],
  [/^SBGGR10_/, 'BG10', 'pBAA', 'ip3b'],
  [/^SGBRG10_/, 'GB10', 'pGAA', 'ip3g'],
  [/^SGRBG10_/, 'BA10', 'pgAA', 'ip3G'],
  [/^SRGGB10_/, 'RG10', 'pRAA', 'ip3r'],
  [/^SBGGR12_/, 'BG12', 'pBCC'],
  [/^SGBRG12_/, 'GB12', 'pGCC'],
  [/^SGRBG12_/, 'BA12', 'pgCC'],
  [/^SRGGB12_/, 'RG12', 'pRCC'],
  [/^SBGGR14_/, 'BG14', 'pBEE'],
  [/^SGBRG14_/, 'GB14', 'pGEE'],
  [/^SGRBG14_/, 'GR14', 'pgEE'],
  [/^SRGGB14_/, 'RG14', 'pREE'],
  [/^SBGGR16_/, 'BYR2'],
  [/^SGBRG16_/, 'GB16'],
  [/^SGRBG16_/, 'GR16'],
  [/^SRGGB16_/, 'RG16'],
  [/^Y8_/, 'GREY'],
  [/^Y10_/, 'Y10 ', 'Y10P', 'ip3y'],
  [/^Y12_/, 'Y12 ', 'Y12P'],
  [/^Y14_/, 'Y14 ', 'Y14P'],
  [/^Y16_/, 'Y16 '],
  [/^UYVY8_(1X16|2X8)/, 'UYVY'],
  [/^VYUY8_(1X16|2X8)/, 'VYUY'],
  [/^YUYV8_(1X16|2X8)/, 'YUYV'],
  [/^YVYU8_(1X16|2X8)/, 'YVYU'],
  [/^([UVY]{4}8_1_5X8|UYYVYY8_0_5X24)/, 'NV12', 'NV21', 'YU12', 'YV12', 'NM12', 'NM21'],
  [/^(YUV|VUY)8_1X24/, 'YUV3', 'NV24'],
  [/^AYUV8_/, 'AYUV', 'YUV4'],
  [/^(RGB|BGR)565_2X8_BE/, 'RGBR'],
  [/^(RGB|BGR)565_/, 'RGBP'],
  [/^RGB555_2X8_PADHI_LE/, 'XR15', 'RGBO'],
  [/^RGB555_2X8_PADHI_BE/, 'XR15-BE', 'RGBQ'],
  [/^RGB444_/, 'XR12', 'R444'],
  // Receivers disagree on which byte of a 24-bit word comes first.
  [/^(RGB|RBG|GBR)888_/, 'RGB3', 'BGR3'],
  [/^BGR888_/, 'BGR3', 'RGB3'],
  [/^ARGB8888_/, 'BA24', 'AR24'],
  [/^AHSV8888_/, 'HSV4'],
  [/^JPEG_/, 'JPEG', 'MJPG'],
];

/** The pixel formats that hold a bus code's data as it comes. Empty if that is not known. */
export function pixelFormatsFor(busCode: Code): Code[] {
  const [, ...formats] = table.find(([pattern]) => pattern.test(busCode)) ?? [];
  return formats;
}
