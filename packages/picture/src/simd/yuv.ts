import type { Matrix } from '../convert/colour';
import type { Lines } from '../convert/lines';
import type { Channel, YuvSource } from '../convert/yuv';
import { reserve, type Loops } from './module';

/** Lines are copied in and out this many at a time, so that they stay in the processor's cache in between. */
const STRIP = 4;

function lineLoop(loops: Loops, { y, u, v, shared, width }: YuvSource): (...addresses: number[]) => void {
  const isVFirst = Number(v.offset < u.offset);
  if (shared !== 2) return (to, ...samples) => loops.anyYuvLine(to, ...samples, width, y.step, u.step, shared);
  if (u.plane === y.plane)
    return (to, yAt) => loops.packedLine(to, yAt - y.offset, width, Number(y.offset === 0), isVFirst);
  if (u.plane === v.plane) return (to, yAt, uAt) => loops.semiPlanarLine(to, yAt, uAt - u.offset, width, isVFirst);
  return (to, yAt, uAt, vAt) => loops.planarLine(to, yAt, uAt, vAt, width);
}

function copyIn(heap: Uint8Array, at: number, { bytes, stride, shared }: Lines, top: number): void {
  heap.set(bytes.subarray((top / shared) * stride, ((top + STRIP) / shared) * stride), at);
}

/** Gives RGBA, or RGB if that is all that `pixels` has room for. */
export function simdYuv(loops: Loops, source: YuvSource, matrix: Matrix, pixels: Uint8Array): void {
  const { planes, width, height, y, u, v } = source;
  const channels = pixels.length / (width * height);
  const sizes = [
    STRIP * width * 4,
    STRIP * width * 3,
    ...planes.map(({ bytes, stride }) => Math.min(STRIP * stride, bytes.length)),
  ];
  const { heap, areas } = reserve(loops, sizes);
  const [rgba = 0, rgb = 0, ...inputs] = areas;
  const addressOf = ({ plane, offset }: Channel, line: number): number =>
    (inputs[planes.indexOf(plane)] ?? 0) + Math.floor(line / plane.shared) * plane.stride + offset;
  const addresses = Array.from({ length: STRIP }, (_, line) => ({
    to: rgba + line * width * 4,
    y: addressOf(y, line),
    u: addressOf(u, line),
    v: addressOf(v, line),
  }));
  const convertLine = lineLoop(loops, source);
  loops.setMatrix(matrix.gain, matrix.black, matrix.redV, matrix.greenU, matrix.greenV, matrix.blueU);
  for (let top = 0; top < height; top += STRIP) {
    const lines = addresses.slice(0, height - top);
    planes.forEach((plane, index) => copyIn(heap, inputs[index] ?? 0, plane, top));
    for (const at of lines) convertLine(at.to, at.y, at.u, at.v);
    const count = lines.length * width;
    if (channels === 3) loops.dropAlpha(rgb, rgba, count);
    const result = channels === 3 ? rgb : rgba;
    pixels.set(heap.subarray(result, result + count * channels), top * width * channels);
  }
}
