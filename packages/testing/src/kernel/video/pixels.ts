// How much memory a format takes.
import type { Format, PlaneFormat } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';

export const isCompressed = (code: string): boolean => /^(MJPG|JPEG|H26[34]|HEVC|VP[89]0|MPG[124]|MPEG)$/.test(code);

/** Room for the headers of the smallest JPEG. */
const LEAST_COMPRESSED = 4096;

/** Bytes a pixel in the first plane, then each plane's size relative to that one. Anything else is 16-bit packed. */
const layouts: readonly (readonly [RegExp, number, ...number[]])[] = [
  [/^(GREY|BA81|GBRG|GRBG|RGGB|[ab]..8|BD10)$/, 1, 1],
  [/^(p.AA|Y10[PB])$/, 1.25, 1],
  [/^(p.CC|Y12P)$/, 1.5, 1],
  [/^(p.EE|Y14P)$/, 1.75, 1],
  [/^(YUV9|YVU9)$/, 1, 1.125],
  [/^(NV12|NV21|YU12|YV12|411P)$/, 1, 1.5],
  [/^(NV16|NV61|422P)$/, 1, 2],
  [/^(NV24|NV42)$/, 1, 3],
  [/^(NM12|NM21)$/, 1, 1, 0.5],
  [/^(NM16|NM61)$/, 1, 1, 1],
  [/^(RGB3|BGR3|YUV3)$/, 3, 1],
  [/^([ABRX]{2}(24|30)|RGB4|BGR[4H]|YUV[4AX]|[AX]YUV|VUY[AX])$/, 4, 1],
];

export function planesOf({ code, width, height }: Format): PlaneFormat[] {
  if (isCompressed(code)) return [{ bytesPerLine: 0, sizeImage: Math.max(width * height * 2, LEAST_COMPRESSED) }];
  if (/^YM(12|21|16|61|24|42)$/.test(code)) {
    const [across, down] = traitsOf(code).cell;
    const bytesPerLine = Math.ceil(width / across);
    const colour = { bytesPerLine, sizeImage: bytesPerLine * Math.ceil(height / down) };
    return [{ bytesPerLine: width, sizeImage: width * height }, colour, { ...colour }];
  }
  const [, bytesPerPixel, ...sizes] = layouts.find(([pattern]) => pattern.test(code)) ?? [/./, 2, 1];
  const bytesPerLine = Math.ceil(width * bytesPerPixel);
  return sizes.map((size) => ({ bytesPerLine, sizeImage: Math.ceil(bytesPerLine * height * size) }));
}
