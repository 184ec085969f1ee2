// Requests for the lab's boards, and the judgement of each outcome by the table of what the board can do.
import fc from 'fast-check';
import { exactly } from '../observe';
import { abilities } from './abilities';

const only = (code, width, height) => ({ code: { exact: code }, ...exactly(width, height) });
const ISC = 'microchip_isc_common';
const [MAIN, SELF] = ['rkisp1_mainpath', 'rkisp1_selfpath'];

/**
 * Chosen requests for each board. `sensor` is the mode that it must come from, `result` what must arrive
 * beyond what was required, and `refusal` what the error must say.
 */
export const named = {
  rpi5: [
    { to: 'rp1-cfe-csi2-ch0', constraints: only('RG16', 1640, 1232), sensor: '1640x1232' },
    { to: 'rp1-cfe-fe-image0', constraints: {}, refusal: /"pisp-fe" gives no picture unless/ },
    { to: 'rp1-cfe-csi2-ch0', constraints: only('pRAA', 1920, 1080), sensor: '1920x1080' },
  ],
  rk3399: [
    { to: MAIN, constraints: only('NV12', 1920, 1080), sensor: '1920x1080' },
    { to: MAIN, constraints: only('NV12', 3280, 2464), sensor: '3280x2464' },
    { to: MAIN, constraints: only('YUYV', 1280, 720), sensor: '1640x1232' },
    { to: MAIN, constraints: only('RG10', 1640, 1232), sensor: '1640x1232' },
    { to: SELF, constraints: only('XR24', 640, 480), sensor: '1640x1232' },
    { to: SELF, constraints: only('NV12', 800, 600), sensor: '1640x1232' },
    { to: MAIN, constraints: { width: 640, height: 480 }, sensor: '1640x1232', shown: '3280x2464' },
    { to: MAIN, constraints: { width: 720, height: 720 }, sensor: '1640x1232', shown: '2464x2464' },
  ],
  stm32mp13: [
    { to: 'dcmipp_dump_capture', constraints: only('RGBP', 640, 480), sensor: '640x480' },
    { to: 'dcmipp_dump_capture', constraints: only('YUYV', 1280, 720), sensor: '1280x720' },
    { to: 'dcmipp_dump_capture', constraints: only('YUYV', 960, 540), sensor: '1920x1080' },
    { to: 'dcmipp_dump_capture', constraints: only('GREY', 640, 480), refusal: /has code GREY/ },
  ],
  imx8mp: [
    { to: 'mxc_isi.0.capture', constraints: only('MJPG', 1000, 700), refusal: /Nearest: MJPG 1024x768/ },
    { to: 'mxc_isi.1.capture', constraints: only('RG10', 1000, 700), sensor: '1640x1232', shown: '2000x1400' },
    {
      from: 'ov5640 1-003c',
      to: 'mxc_isi.1.capture',
      constraints: {},
      refusal: /route is fixed.*sources are: "imx219/,
    },
    { to: 'mxc_isi.0.capture', constraints: only('NV12', 1280, 720), sensor: '1280x720' },
  ],
  rpi4: [
    {
      to: 'unicam-image',
      constraints: only('RG10', 1920, 1080),
      refusal: /code RG10. The codes are: pRAA, RGGB/,
    },
    { to: 'unicam-image', constraints: { frameRate: 60 }, sensor: '640x480', rate: 60 },
  ],
  'rpi4-hdmi': [{ to: 'unicam-image', constraints: { width: 1280, height: 720 }, sensor: '1280x720', rate: 60 }],
  imx8mm: [{ to: 'csi capture', constraints: only('UYVY', 1280, 720), sensor: '1280x720' }],
  am62: [{ to: 'j721e-csi2rx', constraints: only('YUYV', 1920, 1080), sensor: '1920x1080' }],
  a64: [{ to: 'sun6i-csi-capture', constraints: only('NV12', 1280, 720), sensor: '1280x720' }],
  'rcar-m3': [
    { to: 'VIN0 output', constraints: only('XR24', 960, 540) },
    { to: 'VIN0 output', constraints: only('YUYV', 720, 720) },
  ],
  msm8916: [
    { to: 'msm_vfe0_video0', constraints: only('UYVY', 1280, 720), sensor: '1280x720' },
    { to: 'msm_vfe0_video1', constraints: only('YUYV', 640, 480), sensor: '640x480' },
  ],
  sama7g5: [
    { to: ISC, constraints: only('RG10', 1920, 1080), sensor: '1920x1080' },
    { to: ISC, constraints: only('YUYV', 1640, 1232), sensor: '1640x1232' },
    { to: ISC, constraints: only('YU12', 640, 480), sensor: '640x480' },
    { to: ISC, constraints: only('RGBP', 3264, 2464), sensor: '3280x2464' },
    { to: ISC, constraints: { width: { max: 3264 }, height: { min: 2424 } }, sensor: '3280x2464' },
  ],
  zynqmp: [
    { to: 'vcap output 0', constraints: only('YUYV', 640, 480), sensor: '640x480' },
    { to: 'vcap output 0', constraints: only('YUYV', 1920, 1080), sensor: '1920x1080' },
    // Its sensor lists only 15 and 30.
    { to: 'vcap output 0', constraints: { ...only('GRBG', 1280, 720), frameRate: { exact: 25 } }, rate: 25 },
    { to: 'vcap output 0', constraints: only('YUYV', 1280, 720), sensor: '1280x720' },
  ],
  visionfive2: [
    { to: 'capture_yuv', constraints: only('NV12', 1280, 720), sensor: '1920x1080', shown: '1280x720' },
    { to: 'capture_raw', constraints: only('RG10', 1920, 1080), sensor: '1920x1080' },
    { to: 'capture_yuv', constraints: only('NV12', 1920, 1080), sensor: '1920x1080' },
  ],
  'salvator-x': [
    { to: 'VIN0 output', constraints: only('UYVY', 720, 240), sensor: '720x240', field: 'alternate' },
    { to: 'VIN0 output', constraints: only('UYVY', 720, 480), sensor: '720x240', field: 'interlaced' },
  ],
  a20: [
    { to: 'sun4i_csi', constraints: only('YM12', 320, 240), sensor: '320x240' },
    { to: 'sun4i_csi', constraints: only('YM12', 640, 480), sensor: '640x480' },
    { to: 'sun4i_csi', constraints: only('YM12', 1920, 1080), sensor: '1920x1080' },
    { to: 'sun4i_csi', constraints: only('YM12', 1280, 720), sensor: '1280x720' },
  ],
  'imx8mm-mt9m114': [
    { to: 'csi capture', constraints: { ...only('UYVY', 640, 480), frameRate: 15 }, rate: 15 },
    { to: 'csi capture', constraints: only('BA10', 1296, 976), sensor: '1296x976' },
    // Its array's top rate, which its processor would round down to 29.
    { to: 'csi capture', constraints: { ...only('UYVY', 1288, 968), frameRate: { exact: 29.6043 } }, rate: 29.6 },
    { to: 'csi capture', constraints: only('UYVY', 1280, 720), sensor: '1296x976' },
  ],
  am65: [
    { to: 'CAL output 0', constraints: only('RG10', 1920, 1080), sensor: '1920x1080' },
    { to: 'CAL output 0', constraints: only('RGGB', 640, 480), sensor: '640x480' },
  ],
  rzg2l: [
    { to: 'CRU output', constraints: only('UYVY', 1280, 720), sensor: '1280x720' },
    { to: 'CRU output', constraints: only('UYVY', 160, 120), refusal: /Nearest: UYVY 320x240/ },
    { to: 'CRU output', constraints: only('UYVY', 1920, 1080), sensor: '1920x1080' },
  ],
};

export const requestOf = ({ from, to, constraints }) => ({ from, to, constraints });

export const rowsOf = (board, hasRoutes) => abilities[board].filter(({ needsRoutes }) => hasRoutes || !needsRoutes);

export function randomRequests(board, count, seed = 2026) {
  const rows = abilities[board];
  const request = fc.constantFrom(...rows).chain((row) => {
    const even = (max) => fc.integer({ min: 32, max: max / 2 }).map((half) => 2 * half);
    const listed = fc.constantFrom(...row.modes);
    const size = fc.oneof(
      listed,
      listed,
      fc.record({ width: even(2000), height: even(1200) }),
      fc.record({ width: even(4600), height: even(3400) }),
    );
    const sizes = fc.oneof(
      { weight: 5, arbitrary: size.map(({ width, height }) => exactly(width, height)) },
      { weight: 2, arbitrary: size.map(({ width, height }) => ({ width: width + 1, height })) },
      { weight: 1, arbitrary: size.map(({ width }) => ({ width: { min: width } })) },
      {
        weight: 1,
        arbitrary: size.map(({ width, height }) => ({
          width: { max: width },
          height: { min: height - 40, max: height + 40 },
        })),
      },
      { weight: 1, arbitrary: fc.constant({}) },
    );
    const code = fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom(...row.codes) },
      { weight: 1, arbitrary: fc.constantFrom('YUYV', 'NV12', 'RGB3', 'GREY', 'MJPG', 'RG10', 'BA81') },
    );
    return fc.record({
      from: fc.constantFrom(undefined, undefined, row.from),
      to: fc.constant(row.to),
      sizes,
      code: fc.oneof(
        code.map((exact) => ({ exact })),
        code.map((exact) => ({ exact })),
        code,
        fc.constant(undefined),
      ),
      frameRate: fc.constantFrom(...Array(6).fill(undefined), 15, 60, { exact: 30 }, { min: 45 }, { max: 20 }),
    });
  });
  return fc
    .sample(request, { numRuns: count, seed, unbiased: true })
    .map(({ from, to, sizes, code, frameRate }) =>
      JSON.parse(JSON.stringify({ from, to, constraints: { code, ...sizes, frameRate } })),
    );
}

const bounds = (wish) =>
  typeof wish === 'object' ? [wish.exact ?? wish.min ?? 0, wish.exact ?? wish.max ?? Infinity] : [0, Infinity];

function hasSide({ reach, step = 2 }, mode, side, wish) {
  const [min, max] = bounds(wish);
  if (mode[side] >= min && mode[side] <= Math.min(max, reach[side] ?? Infinity))
    return reach[side] === undefined || side === 'height' || mode[side] % step === 0 || min < max;
  const unit = side === 'width' ? step : 2;
  return reach !== 'mode' && Math.ceil(Math.max(min, 32) / unit) * unit <= Math.min(max, reach[side] ?? mode[side]);
}

function hasRate({ top, rates }, wish) {
  const [min, max] = bounds(wish);
  if (!top && !rates) return typeof wish !== 'object';
  return top ? min <= top * 1.002 : rates.some((rate) => rate >= min * 0.998 && rate <= max * 1.002);
}

/** The first constraint that the board cannot meet along with those before it: `''` for no path, `undefined` for none. */
export function trueReason(rows, { from, to, constraints: { code, width, height, frameRate } }) {
  let offers = rows
    .filter((row) => row.to === to && (!from || row.from === from))
    .flatMap((row) => row.modes.map((mode) => ({ row, mode })));
  const stages = {
    '': () => true,
    code: ({ row }) => !code?.exact || row.codes.includes(code.exact),
    width: ({ row, mode }) => hasSide(row, mode, 'width', width),
    height: ({ row, mode }) => hasSide(row, mode, 'height', height),
    frameRate: ({ mode }) => hasRate(mode, frameRate),
  };
  return Object.keys(stages).find((stage) => (offers = offers.filter(stages[stage])).length === 0);
}

/** The request for exactly one of a refusal's nearest offers. */
export const requestFor = ({ from, to }, { code, width, height, interval }) => ({
  from,
  to,
  constraints: {
    ...only(code, width, height),
    ...(interval && { frameRate: { exact: interval.denominator / interval.numerator } }),
  },
});

export function expectMet({ constraints }, { code, width, height, interval }) {
  const values = { width, height, frameRate: interval && interval.denominator / interval.numerator };
  expect(code).toBe(constraints.code?.exact ?? code);
  for (const [name, value] of Object.entries(values)) {
    const [min, max] = bounds(constraints[name]);
    const slack = name === 'frameRate' ? 0.002 : 0;
    expect({
      name,
      isWithin: typeof constraints[name] !== 'object' || (value >= min * (1 - slack) && value <= max * (1 + slack)),
    }).toEqual({ name, isWithin: true });
  }
}

const sizeOf = (size) => size && `${size.width}x${size.height}`;

export function expectAsNamed({ sensor, shown, rate, field }, plan) {
  if (field) expect(plan.result.field).toBe(field);
  if (sensor) expect(sizeOf(plan.steps.find(({ format, side }) => format && !side).format)).toBe(sensor);
  if (shown) expect(sizeOf(plan.fieldOfView?.shown)).toBe(shown);
  if (rate) expect(plan.result.interval.denominator / plan.result.interval.numerator).toBeCloseTo(rate, 1);
}

/** What a plan does, without the colorimetry and the strides, which a snapshot only approximates. */
export function outline({ path, result, fieldOfView, steps }) {
  const brief = ({ code, width, height, interval }) => ({ code, width, height, interval });
  return {
    path,
    result: brief(result),
    fieldOfView,
    steps: steps.map((step) => ({ ...step, format: step.format && brief(step.format) })),
  };
}
