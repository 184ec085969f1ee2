import type { Format, PlaneFormat } from '@rx-v4l2/core';

export const isCompressed = (code: string): boolean => /^(MJPG|JPEG|H26[34]|HEVC|VP[89]0|MPG[124]|MPEG)$/.test(code);

/** Bytes a pixel in the first plane, then each plane's size relative to that one. Anything else is 16-bit packed. */
const layouts: readonly (readonly [RegExp, number, ...number[]])[] = [
  [/^(GREY|BA81|GBRG|GRBG|RGGB|[ab]..8|BD10)$/, 1, 1],
  [/^p.AA$/, 1.25, 1],
  [/^p.CC$/, 1.5, 1],
  [/^(NV12|NV21|YU12|YV12)$/, 1, 1.5],
  [/^(NV16|NV61|422P)$/, 1, 2],
  [/^(NM12|NM21)$/, 1, 1, 0.5],
  [/^(NM16|NM61)$/, 1, 1, 1],
  [/^(RGB3|BGR3|YUV3)$/, 3, 1],
  [/^([ABRX]{2}24|RGB4|BGR4)$/, 4, 1],
];

export function planesOf({ code, width, height }: Format): PlaneFormat[] {
  if (isCompressed(code)) return [{ bytesPerLine: 0, sizeImage: width * height * 2 }];
  const [, bytesPerPixel, ...sizes] = layouts.find(([pattern]) => pattern.test(code)) ?? [/./, 2, 1];
  const bytesPerLine = Math.ceil(width * bytesPerPixel);
  return sizes.map((size) => ({ bytesPerLine, sizeImage: Math.ceil(bytesPerLine * height * size) }));
}

/** White, yellow, cyan, green, magenta, red, blue and black, at 75%. */
const bars = [7, 6, 3, 2, 5, 4, 1, 0].map((bits) => [4, 2, 1].map((bit) => (bits & bit ? 191 : 0)));

function yuv([r = 0, g = 0, b = 0]: readonly number[]): [number, number, number] {
  const y = 0.299 * r + 0.587 * g + 0.114 * b;
  return [16 + (y * 219) / 255, 128 + ((b - y) * 224) / 255 / 1.772, 128 + ((r - y) * 224) / 255 / 1.402];
}

export function paintBars(
  planes: readonly Uint8Array[],
  { code, width, planes: layout }: Format,
  sequence: number,
): void {
  const [plane] = planes;
  if (!plane || !['RGB3', 'YUYV', 'UYVY'].includes(code)) {
    for (const other of planes) other.fill(sequence & 0xff);
    return;
  }
  const line = Array.from({ length: width }, (_, x) => {
    const rgb = bars[Math.floor((x * bars.length) / width)] ?? [];
    const [y, u, v] = yuv(rgb);
    const pair = [y, x % 2 ? v : u].map(Math.round);
    return code === 'RGB3' ? rgb : code === 'YUYV' ? pair : pair.reverse();
  }).flat();
  const bytes = Uint8Array.from(line);
  const stride = layout?.[0]?.bytesPerLine || bytes.length;
  for (let at = 0; at + bytes.length <= plane.length; at += stride) plane.set(bytes, at);
}
