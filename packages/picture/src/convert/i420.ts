// I420 is what encoders take: a plane of brightness, then U and V at half the width and height. Here it is always BT.601
// in limited range, and has no padding.
import type { Size } from '@rx-v4l2/core';
import type { Pixels } from '../picture';
import { reserve, type Loops } from '../simd/module';
import { allocatePicture } from './allocate';
import type { Channel, YuvSource } from './yuv';

interface Planes extends Size, Readonly<Record<'data' | 'y' | 'u' | 'v', Buffer<ArrayBuffer>>> {}

function allocatePlanes({ width, height }: Size): Planes {
  const area = width * height;
  const data = allocatePicture(1.5 * area);
  const [y, u, v] = [data.subarray(0, area), data.subarray(area, 1.25 * area), data.subarray(1.25 * area)];
  return { data, y, u, v, width, height };
}

function plainFromRgb({ data, width: sourceWidth }: Pixels, step: number, planes: Planes): void {
  const { width, height } = planes;
  for (let top = 0; top < height; top += 2) {
    for (let left = 0; left < width; left += 2) {
      let u = 128.5;
      let v = 128.5;
      for (let corner = 0; corner < 4; corner++) {
        const x = left + (corner & 1);
        const y = top + (corner >> 1);
        const at = step * (y * sourceWidth + x);
        const red = data[at] ?? 0;
        const blue = data[at + 2] ?? 0;
        const brightness = 0.299 * red + 0.587 * (data[at + 1] ?? 0) + 0.114 * blue;
        planes.y[y * width + x] = 16.5 + (brightness * 219) / 255;
        u += (((blue - brightness) / 1.772) * 224) / 255 / 4;
        v += (((red - brightness) / 1.402) * 224) / 255 / 4;
      }
      planes.u[(top * width) / 4 + left / 2] = u;
      planes.v[(top * width) / 4 + left / 2] = v;
    }
  }
}

function simdFromRgb(loops: Loops, source: Pixels, step: number, planes: Planes): void {
  const { width, height } = planes;
  const stride = step * source.width;
  // The loop runs past the end of the first line, which must not spoil the start of the second.
  const yStride = width + 8;
  const { heap, areas } = reserve(loops, [2 * yStride, width / 2, width / 2, 2 * stride]);
  const [y = 0, u = 0, v = 0, from = 0] = areas;
  for (let top = 0; top < height; top += 2) {
    heap.set(source.data.subarray(top * stride, (top + 2) * stride), from);
    loops.i420Lines(y, u, v, from, stride, width, yStride, step);
    planes.y.set(heap.subarray(y, y + width), top * width);
    planes.y.set(heap.subarray(y + yStride, y + yStride + width), (top + 1) * width);
    planes.u.set(heap.subarray(u, u + width / 2), (top * width) / 4);
    planes.v.set(heap.subarray(v, v + width / 2), (top * width) / 4);
  }
}

/** Takes RGB or RGBA. `size` is even, and leaves out the source's last column or line where that is odd. */
export function i420FromRgb(source: Pixels, size: Size, loops: Loops | undefined): Buffer<ArrayBuffer> {
  const planes = allocatePlanes(size);
  const step = source.data.length / (source.width * source.height);
  if (loops) simdFromRgb(loops, source, step, planes);
  else plainFromRgb(source, step, planes);
  return planes.data;
}

/** Lines are copied into the module's memory this many at a time. */
const STRIP = 8;

/** Only moves samples, so the source must be 4:2:2 or 4:2:0, with I420's matrix and range. */
export function i420FromYuv(source: YuvSource, size: Size, loops: Loops): Buffer<ArrayBuffer> {
  const planes = allocatePlanes(size);
  const { width, height } = size;
  const { heap, areas } = reserve(loops, [STRIP * width, ...source.planes.map(({ stride }) => STRIP * stride)]);
  const [out = 0, ...inputs] = areas;

  /** `scale` is how many pixels, across and down, each sample of the target serves. */
  function copyStrip({ plane, offset, step }: Channel, target: Uint8Array, top: number, scale: number): void {
    const count = width / scale;
    const lines = Math.min(STRIP, height - top) / scale;
    const start = (inputs[source.planes.indexOf(plane)] ?? 0) + offset;
    const addressOf = (y: number): number => start + Math.floor(y / plane.shared) * plane.stride;
    for (let line = 0; line < lines; line++) {
      loops.meanSamples(out + line * count, addressOf(line * scale), addressOf((line + 1) * scale - 1), count, step);
    }
    target.set(heap.subarray(out, out + lines * count), (top / scale) * count);
  }

  for (let top = 0; top < height; top += STRIP) {
    for (const [index, { bytes, stride, shared }] of source.planes.entries()) {
      heap.set(bytes.subarray((top / shared) * stride, ((top + STRIP) / shared) * stride), inputs[index]);
    }
    copyStrip(source.y, planes.y, top, 1);
    copyStrip(source.u, planes.u, top, 2);
    copyStrip(source.v, planes.v, top, 2);
  }
  return planes.data;
}
