// What a scene looks like to a sensor's red, green and blue pixels, through a lens.
import type { Size } from '@rx-v4l2/core';

/** How a sensor sees under one light. */
export interface Response {
  /** What its red, green and blue pixels give for something grey. */
  readonly grey: readonly number[];
  /** The matrix that would correct its colours, once they are balanced: nine numbers, row by row. */
  readonly matrix: readonly number[];
}

/** Responses under a few lights, by their temperatures in kelvin, the warmest first. */
export type Responses = readonly (Response & { readonly kelvin: number })[];

export function responseAt(responses: Responses, kelvin: number): Response {
  const next = responses.findIndex((one) => one.kelvin >= kelvin);
  const cooler = responses.at(next) as Responses[number];
  const warmer = next > 0 ? (responses[next - 1] ?? cooler) : cooler;
  const share = warmer === cooler ? 0 : (1 / warmer.kelvin - 1 / kelvin) / (1 / warmer.kelvin - 1 / cooler.kelvin);
  const between = (a: readonly number[], b: readonly number[]): number[] =>
    a.map((value, at) => value + share * ((b[at] ?? 0) - value));
  return { grey: between(warmer.grey, cooler.grey), matrix: between(warmer.matrix, cooler.matrix) };
}

function invert(matrix: readonly number[]): number[] {
  const at = (row: number, column: number): number => matrix[3 * (row % 3) + (column % 3)] ?? 0;
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
  return matrix.map((_, index) => cofactor(index % 3, Math.floor(index / 3)) / determinant);
}

const LINEAR = Float32Array.from({ length: 256 }, (_, value) =>
  value <= 10 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4,
);

/** A plane for each of the sensor's colours, in which white gives about 1 in green. */
export function seenThrough(rgb: Uint8Array, { grey, matrix }: Response): Float32Array[] {
  const inverse = invert(matrix);
  return grey.map((strength, colour) => {
    const [red = 0, green = 0, blue = 0] = inverse.slice(3 * colour).map((factor) => factor * strength);
    const plane = new Float32Array(rgb.length / 3);
    for (let pixel = 0, at = 0; pixel < plane.length; pixel++, at += 3) {
      const light =
        red * (LINEAR[rgb[at] ?? 0] ?? 0) +
        green * (LINEAR[rgb[at + 1] ?? 0] ?? 0) +
        blue * (LINEAR[rgb[at + 2] ?? 0] ?? 0);
      plane[pixel] = light > 0 ? light : 0;
    }
    return plane;
  });
}

/** Smears one line of a plane forwards and then backwards, so that nothing is moved. */
function smear(plane: Float32Array, start: number, step: number, count: number, keep: number): void {
  for (const [first, direction] of [
    [start, step],
    [start + (count - 1) * step, -step],
  ] as const) {
    let carried = plane[first] ?? 0;
    for (let done = 0, at = first; done < count; done++, at += direction) {
      carried = keep * carried + (1 - keep) * (plane[at] ?? 0);
      plane[at] = carried;
    }
  }
}

/** A blurred copy, in which a point is spread over about `radius` pixels each way. */
export function blurred(sharp: Float32Array, { width, height }: Size, radius: number): Float32Array {
  const plane = sharp.slice();
  const keep = radius / (radius + 1);
  for (let y = 0; y < height; y++) smear(plane, y * width, 1, width, keep);
  for (let x = 0; x < width; x++) smear(plane, x, width, height, keep);
  return plane;
}
