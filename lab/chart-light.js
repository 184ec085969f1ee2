// What the lab's sensor makes of the colour chart.
import { CHECKER, dot, linear } from './chart-score.js';

// How an imx219 sees grey, and the matrix that corrects its colours, by Raspberry Pi's calibration, rounded.
// prettier-ignore
const LIGHTS = {
  2900: { grey: [0.87, 1, 0.43], matrix: [[2.12, -0.52, -0.6], [-0.85, 2.8, -0.95], [-0.27, -1.15, 2.42]] },
  4600: { grey: [0.61, 1, 0.67], matrix: [[2.18, -0.71, -0.47], [-0.7, 2.76, -1.06], [-0.25, -0.72, 1.97]] },
  5800: { grey: [0.57, 1, 0.7], matrix: [[2.32, -0.88, -0.44], [-0.64, 2.58, -0.94], [-0.29, -0.54, 1.83]] },
};
/** By the same calibration, white at 1,000 lux fills the sensor's 959 counts in 1,464 lines. */
const COUNTS_PER_LUX = 959e6 / 1464 / 1000;

const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** The sensor's colour that a matrix turns into `rgb`. */
function solve([a, b, c], rgb) {
  const columns = [cross(b, c), cross(c, a), cross(a, b)];
  return [0, 1, 2].map(
    (i) =>
      dot(
        columns.map((column) => column[i]),
        rgb,
      ) / dot(a, columns[0]),
  );
}

/** Red, green and blue of each patch: 10-bit counts above black, for a million lines at no gain. */
export function countsOf(lux, kelvin, patches = CHECKER) {
  if (!(lux >= 0)) throw new RangeError(`The light must be 0 lux or more, not ${lux}`);
  if (!(kelvin in LIGHTS)) throw new RangeError(`The lights are ${Object.keys(LIGHTS).join(', ')} K, not ${kelvin}`);
  const { grey, matrix } = LIGHTS[kelvin];
  return patches.flatMap((patch) =>
    solve(matrix, patch.map(linear)).map((value, i) => Math.max(Math.round(value * grey[i] * lux * COUNTS_PER_LUX), 0)),
  );
}
