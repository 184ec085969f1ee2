// How much memory a format takes.
import type { Format, PlaneFormat } from '@rx-v4l2/core';

export const isCompressed = (code: string): boolean => /^(MJPG|JPEG|H26[34]|HEVC|VP[89]0|MPG[124]|MPEG)$/.test(code);

/** Room for the headers of the smallest JPEG. */
const LEAST_COMPRESSED = 4096;

/** Bytes a pixel in the first plane, then each plane's size relative to that one. Anything else is 16-bit packed. */
const layouts: readonly (readonly [RegExp, number, ...number[]])[] = [
  [/^(GREY|BA81|GBRG|GRBG|RGGB|[ab]..8|BD10)$/, 1, 1],
  [/^(p.AA|Y10P)$/, 1.25, 1],
  [/^p.CC$/, 1.5, 1],
  [/^(NV12|NV21|YU12|YV12)$/, 1, 1.5],
  [/^(NV16|NV61|422P)$/, 1, 2],
  [/^(NV24|NV42)$/, 1, 3],
  [/^(NM12|NM21)$/, 1, 1, 0.5],
  [/^(NM16|NM61)$/, 1, 1, 1],
  [/^(RGB3|BGR3|YUV3)$/, 3, 1],
  [/^([ABRX]{2}24|RGB4|BGR4)$/, 4, 1],
];

export function planesOf({ code, width, height }: Format): PlaneFormat[] {
  if (isCompressed(code)) return [{ bytesPerLine: 0, sizeImage: Math.max(width * height * 2, LEAST_COMPRESSED) }];
  if (/^YM(12|21)$/.test(code))
    return [1, 2, 2].map((part) => {
      const bytesPerLine = Math.ceil(width / part);
      return { bytesPerLine, sizeImage: bytesPerLine * Math.ceil(height / part) };
    });
  const [, bytesPerPixel, ...sizes] = layouts.find(([pattern]) => pattern.test(code)) ?? [/./, 2, 1];
  const bytesPerLine = Math.ceil(width * bytesPerPixel);
  return sizes.map((size) => ({ bytesPerLine, sizeImage: Math.ceil(bytesPerLine * height * size) }));
}
