// Scores a picture of the colour chart. The tests on fakes use it too, and Jest cannot load chart.mjs.

/** The 24 patches of the ColorChecker, in sRGB, as X-Rite publishes them. The last row is grey. */
// prettier-ignore
export const CHECKER = [
  [115, 82, 68], [194, 150, 130], [98, 122, 157], [87, 108, 67], [133, 128, 177], [103, 189, 170],
  [214, 126, 44], [80, 91, 166], [193, 90, 99], [94, 60, 108], [157, 188, 64], [224, 163, 46],
  [56, 61, 150], [70, 148, 73], [175, 54, 60], [231, 199, 31], [187, 86, 149], [8, 133, 161],
  [243, 243, 242], [200, 200, 200], [160, 160, 160], [122, 122, 121], [85, 85, 85], [52, 52, 52],
];

export const linear = (value) => (value <= 10 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4);
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** From linear sRGB to XYZ, scaled so that white is 1, 1, 1. */
const TO_XYZ = [
  [0.4339, 0.3762, 0.1899],
  [0.2126, 0.7152, 0.0722],
  [0.0177, 0.1095, 0.8728],
];
const perceived = (value) => (value > 0.008856 ? Math.cbrt(value) : 7.787 * value + 16 / 116);

/** An sRGB colour in CIELAB, with its light multiplied by `scale`. */
function lab(rgb, scale = 1) {
  const [x, y, z] = TO_XYZ.map((row) => perceived(scale * dot(row, rgb.map(linear))));
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** The centre of each patch. `order` says where red, green and blue are in a pixel. */
export function patchesOf({ data, width, height, stride = 4 * width, order = [0, 1, 2] }) {
  return CHECKER.map((_, i) => {
    const x = Math.floor(((i % 6) + 0.5) * (width / 6));
    const y = Math.floor((Math.floor(i / 6) + 0.5) * (height / 4));
    const at = y * stride + 4 * x;
    return order.map((offset) => data[at + offset]);
  });
}

/**
 * In CIELAB. `grey` is the lightness of the middle grey, which is truly 51. `cast` is the mean chroma of the four middle
 * greys. `error` is the mean distance from the true colours, forgiving up to one stop of exposure.
 */
export function score(picture, patches = CHECKER) {
  const seen = patchesOf(picture);
  const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
  const errorAt = (scale) => mean(seen.map((colour, i) => distance(lab(colour, scale), lab(patches[i]))));
  return {
    grey: lab(seen[21])[0],
    cast: mean(seen.slice(19, 23).map((colour) => Math.hypot(...lab(colour).slice(1)))),
    error: Math.min(...Array.from({ length: 21 }, (_, i) => errorAt(2 ** (i / 10 - 1)))),
  };
}

export const show = ({ grey, cast, error }) =>
  `grey ${grey.toFixed(0)}, cast ${cast.toFixed(1)}, error ${error.toFixed(1)}`;

/** The first frame from which the grey stays within 3 of where it ends. */
export const steadyFrom = (scores) => scores.findLastIndex(({ grey }) => Math.abs(grey - scores.at(-1).grey) > 3) + 1;

/** The chart with its 18 colours replaced by shades of one. */
export const mostly = (colour) =>
  CHECKER.map((patch, index) =>
    index < 18 ? colour.map((value) => Math.round(value * (1 - 0.04 * (index % 5)))) : patch,
  );
