// What cannot be measured while a sensor streams.
//
// The black levels, the greys and the matrices are Raspberry Pi's calibrations, from the tuning files of libcamera 0.7.1
// (ipa/rpi/vc4/NAME.json: rpi.black_level, rpi.awb and rpi.ccm), rounded. The laws of gain and the delays are those
// that libcamera states for each sensor, in camera_sensor_helper.cpp and camera_sensor_properties.cpp.

/** How a sensor sees one kind of light. */
export interface Light {
  /** What its red and its blue pixels give for something grey, where its green ones give 1. */
  readonly red: number;
  readonly blue: number;
  /** From its colours, once they are balanced, to sRGB's. */
  readonly matrix: readonly number[];
}

export interface Colours {
  /** From a candle's warm light to a cloudy sky's. Real lights lie near the curve through these. */
  readonly lights: readonly Light[];
  /** How far from that curve a light is still likely, in natural logarithms of the two ratios. */
  readonly slack: number;
}

export interface Tuning {
  /** As a share of the whole range. If it is not known, it is lowered to the darkest that is seen. */
  readonly blackLevel: number;
  /** The factor that a value of the analogue gain's control stands for. Without this, it is learnt. */
  readonly gainOf?: (code: number) => number;
  /** How many frames after it is written a change shows. */
  readonly delays: { readonly exposure: number; readonly gain: number };
  /** The longest that either delay may be. */
  readonly longestDelay: number;
  readonly colours: Colours;
  /** It is in the table. */
  readonly isKnown: boolean;
}

/** A row is a light's red and blue, and then its matrix. */
function calibrated(...rows: readonly (readonly [number, number, ...number[]])[]): Colours {
  // Lamps that are not hot bodies, and the spread between two modules, stay within about this much.
  return { lights: rows.map(([red, blue, ...matrix]) => ({ red, blue, matrix })), slack: 0.07 };
}

const reciprocal = (top: number) => (code: number) => top / (top - code);
const usualDelays = { exposure: 2, gain: 2 };

/** Each sensor has a row for about 2500, 2900, 3600, 4600, 5800 and 7500 K. */
const table: Readonly<Record<string, Omit<Tuning, 'isKnown' | 'longestDelay'>>> = {
  imx219: {
    blackLevel: 64 / 1024,
    gainOf: reciprocal(256),
    delays: { exposure: 2, gain: 1 },
    colours: calibrated(
      [0.93, 0.36, 2.12, -0.52, -0.6, -0.85, 2.8, -0.95, -0.27, -1.15, 2.42],
      [0.87, 0.43, 2.12, -0.52, -0.6, -0.85, 2.8, -0.95, -0.27, -1.15, 2.42],
      [0.76, 0.53, 2.18, -0.66, -0.52, -0.78, 2.7, -0.92, -0.25, -0.83, 2.08],
      [0.61, 0.67, 2.18, -0.71, -0.47, -0.7, 2.76, -1.06, -0.25, -0.72, 1.97],
      [0.57, 0.7, 2.32, -0.88, -0.44, -0.64, 2.58, -0.94, -0.29, -0.54, 1.83],
      [0.48, 0.77, 2.21, -0.53, -0.68, -0.58, 3.08, -1.5, -0.28, -0.73, 2.01],
    ),
  },
  imx477: {
    blackLevel: 64 / 1024,
    gainOf: reciprocal(1024),
    delays: usualDelays,
    colours: calibrated(
      [0.57, 0.34, 1.97, -0.71, -0.26, -0.44, 2.1, -0.66, -0.05, -0.84, 1.89],
      [0.49, 0.44, 1.97, -0.71, -0.26, -0.44, 2.1, -0.66, -0.05, -0.84, 1.89],
      [0.43, 0.56, 2.03, -0.8, -0.23, -0.39, 1.97, -0.58, -0.09, -0.61, 1.7],
      [0.35, 0.68, 2.15, -0.98, -0.17, -0.38, 2.15, -0.77, -0.1, -0.54, 1.64],
      [0.32, 0.7, 2.18, -0.95, -0.23, -0.37, 2, -0.63, -0.15, -0.38, 1.53],
      [0.3, 0.74, 2.3, -0.97, -0.33, -0.31, 2.33, -1.02, -0.18, -0.56, 1.74],
    ),
  },
  imx708: {
    blackLevel: 64 / 1024,
    gainOf: reciprocal(1024),
    delays: usualDelays,
    colours: calibrated(
      [0.87, 0.26, 1.72, -0.46, -0.26, -0.3, 1.57, -0.27, 0.15, -1.13, 1.98],
      [0.73, 0.35, 1.72, -0.46, -0.26, -0.3, 1.57, -0.27, 0.15, -1.13, 1.98],
      [0.6, 0.45, 1.54, -0.35, -0.19, -0.37, 1.68, -0.31, -0.01, -0.55, 1.56],
      [0.5, 0.55, 1.53, -0.35, -0.18, -0.28, 1.67, -0.39, 0.01, -0.57, 1.56],
      [0.43, 0.63, 1.57, -0.42, -0.15, -0.27, 1.59, -0.32, -0.03, -0.41, 1.44],
      [0.37, 0.69, 1.41, -0.21, -0.2, -0.18, 1.72, -0.54, 0.01, -0.63, 1.62],
    ),
  },
  imx296: {
    blackLevel: 60 / 1024,
    gainOf: (code) => 10 ** (code / 200),
    delays: usualDelays,
    colours: calibrated(
      [0.54, 0.25, 1.95, -0.57, -0.38, -0.47, 1.87, -0.4, 0.08, -1.14, 2.06],
      [0.49, 0.33, 1.92, -0.6, -0.32, -0.52, 2.09, -0.57, -0.03, -0.74, 1.77],
      [0.42, 0.44, 1.97, -0.66, -0.31, -0.46, 2.02, -0.56, -0.08, -0.61, 1.69],
      [0.35, 0.54, 2.15, -0.85, -0.3, -0.48, 2.29, -0.81, -0.15, -0.53, 1.68],
      [0.29, 0.61, 2.05, -0.75, -0.3, -0.36, 1.99, -0.63, -0.09, -0.47, 1.56],
      [0.23, 0.69, 2.37, -0.83, -0.54, -0.48, 2.84, -1.36, -0.21, -0.67, 1.88],
    ),
  },
  ov5647: {
    blackLevel: 16 / 1024,
    gainOf: (code) => code / 16,
    delays: usualDelays,
    colours: calibrated(
      [1.03, 0.45, 1.88, -0.26, -0.62, -0.64, 2.12, -0.48, -0.14, -0.99, 2.13],
      [0.94, 0.51, 1.88, -0.26, -0.62, -0.64, 2.12, -0.48, -0.14, -0.99, 2.13],
      [0.83, 0.62, 1.98, -0.44, -0.54, -0.56, 2, -0.44, -0.12, -0.77, 1.89],
      [0.73, 0.75, 2.01, -0.51, -0.5, -0.52, 2.01, -0.49, -0.1, -0.67, 1.77],
      [0.67, 0.86, 2.13, -0.65, -0.48, -0.48, 1.93, -0.45, -0.13, -0.55, 1.68],
      [0.63, 0.95, 2.06, -0.39, -0.67, -0.5, 2.27, -0.77, -0.14, -0.66, 1.8],
    ),
  },
};

/** The means of the five sensors above. They lie up to 0.4 from this curve, so it is trusted much less. */
const middlingColours: Colours = {
  ...calibrated(
    [0.76, 0.32, 1.93, -0.5, -0.43, -0.54, 2.09, -0.55, -0.05, -1.05, 2.1],
    [0.68, 0.41, 1.92, -0.51, -0.41, -0.55, 2.14, -0.59, -0.07, -0.97, 2.04],
    [0.58, 0.52, 1.94, -0.58, -0.36, -0.51, 2.07, -0.56, -0.11, -0.67, 1.78],
    [0.49, 0.63, 2, -0.68, -0.32, -0.47, 2.17, -0.7, -0.12, -0.6, 1.72],
    [0.43, 0.69, 2.05, -0.73, -0.32, -0.42, 2.02, -0.6, -0.14, -0.47, 1.61],
    [0.38, 0.76, 2.07, -0.59, -0.48, -0.41, 2.45, -1.04, -0.16, -0.65, 1.81],
  ),
  slack: 0.3,
};

const middling: Tuning = {
  blackLevel: 64 / 1024,
  delays: usualDelays,
  longestDelay: 3,
  colours: middlingColours,
  isKnown: false,
};

/** An entity's name has the sensor's model among other words, as in `imx708_wide` and `m00_b_imx219 1-0010`. */
const wordsOf = (name: string): string[] => name.toLowerCase().split(/[^a-z0-9]+/);

export function tuningOf(name: string): Tuning {
  const words = wordsOf(name);
  const row = Object.entries(table).find(([model]) => words.includes(model))?.[1];
  if (!row) return middling;
  // A module with no infrared filter sees colours quite differently.
  const colours = words.includes('noir') ? middlingColours : row.colours;
  return { ...row, colours, longestDelay: Math.max(row.delays.exposure, row.delays.gain), isKnown: true };
}

/** ov5640's driver reports a rotation of 180 degrees, although it has already corrected that with the sensor's flips. */
export const correctsHalfTurn = (name: string): boolean => wordsOf(name).includes('ov5640');
