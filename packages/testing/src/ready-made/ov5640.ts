import type { BusCode, Format, Rectangle } from '@rx-v4l2/core';
import { fakeSubdev } from '../declare/factories';
import type { FakeChange, FakeFormat, FakeSubdev } from '../declare/types';
import {
  boolean,
  EXPOSURE,
  flips,
  HBLANK,
  integer,
  LINK_FREQUENCY,
  linkFrequency,
  PIXEL_RATE,
  pixelRate,
  powerLine,
  VBLANK,
} from './controls';

const rectangle = (left: number, top: number, width: number, height: number): Rectangle => ({
  left,
  top,
  width,
  height,
});
const pixelArray = rectangle(16, 14, 2592, 1944);
const native = rectangle(0, 0, 2624, 1964);

const modes = (
  [
    [160, 120, 30, 1600, 878, 48, pixelArray],
    [176, 144, 30, 1600, 854, 48, pixelArray],
    [320, 240, 30, 1600, 760, 48, pixelArray],
    [640, 480, 60, 1600, 520, 48, pixelArray],
    [720, 480, 30, 1896, 1206, 96, pixelArray],
    [720, 576, 30, 1896, 1110, 96, pixelArray],
    [1024, 768, 30, 1896, 918, 96, rectangle(0, 4, 2624, 1944)],
    [1280, 720, 30, 1600, 560, 124, rectangle(0, 250, 2624, 1456)],
    [1920, 1080, 30, 2234, 24, 148, rectangle(336, 434, 1952, 1088)],
    [2592, 1944, 15, 2844, 24, 168, rectangle(0, 0, 2624, 1952)],
  ] as const
).map(([width, height, fastest, line, blank, megapixels, crop]) => ({
  width,
  height,
  fastest,
  line,
  blank,
  megapixels,
  crop,
}));

const codes: readonly BusCode[] = [
  'JPEG_1X8',
  'UYVY8_1X16',
  'YUYV8_1X16',
  'RGB565_1X16',
  'BGR888_1X24',
  'SBGGR8_1X8',
  'SGBRG8_1X8',
  'SGRBG8_1X8',
  'SRGGB8_1X8',
];
const linkMegahertz = [
  992, 888, 768, 744, 672, 672, 592, 592, 576, 576, 496, 496, 384, 384, 384, 336, 296, 288, 248, 192, 192, 192, 96,
];
const colours = { transferFunction: 'srgb', ycbcrEncoding: '601', quantization: 'full-range' } as const;

const bitsOf = (code: string): number => (code.startsWith('S') ? 8 : code.startsWith('BGR') ? 24 : 16);
const modeOf = ({ width, height }: Format): (typeof modes)[number] | undefined =>
  modes.find((mode) => mode.width === width && mode.height === height);

/** The link is too slow for large 24-bit frames, and too fast for small 8-bit ones. */
function formatOf(code: BusCode): FakeFormat {
  const possible = modes.filter(({ width }) =>
    bitsOf(code) === 8 ? width >= 1280 : bitsOf(code) === 16 || width <= 1024,
  );
  // The driver lists its three rates for every size, each lowered to what the size can do.
  const sizes = possible.map(({ width, height, fastest }) => ({
    type: 'discrete' as const,
    width,
    height,
    rates: [15, 30, 60].map((rate) => Math.min(rate, fastest)),
  }));
  return { code, sizes };
}

function onChange({ id, format, update }: FakeChange): void {
  const mode = modeOf(format);
  if (id !== undefined || !mode) return;
  const link = (mode.megapixels * bitsOf(format.code)) / 4;
  const divider = link > 490 ? 2 : 1;
  update(PIXEL_RATE, { value: (mode.megapixels * 1e6) / divider });
  update(LINK_FREQUENCY, { value: linkMegahertz.indexOf(link / divider) });
  update(HBLANK, { min: mode.line - mode.width, max: mode.line - mode.width, default: mode.line - mode.width });
  update(VBLANK, { max: 3375 - mode.height, default: mode.blank, value: mode.blank });
}

/**
 * OmniVision's OV5640, as its Linux 6.12 driver behaves on two CSI-2 lanes: frame intervals for each size, repeats in
 * its lists, and an interval that goes stale when the size changes.
 */
export function ov5640(overrides: Partial<Omit<FakeSubdev, 'type'>> = {}): FakeSubdev {
  return fakeSubdev({
    name: 'ov5640 9-003c',
    pads: [
      {
        formats: codes.map(formatOf),
        format: { code: 'UYVY8_1X16', width: 640, height: 480, colorspace: 'srgb', ...colours },
        quirks: [
          'sizes-for-any-code',
          'stale-interval',
          'no-interval-trials',
          'active-crop-in-trials',
          'blanking-follows-interval',
        ],
        adjust(answer, { request }) {
          const code = codes.find((known) => known === request?.code) ?? 'JPEG_1X8';
          return {
            ...colours,
            code,
            field: request?.field ?? answer.field,
            colorspace: code === 'JPEG_1X8' ? 'jpeg' : 'srgb',
          };
        },
        selections: (format) => ({
          crop: modeOf(format)?.crop,
          'crop-default': pixelArray,
          'crop-bounds': native,
          'native-size': native,
        }),
      },
    ],
    controls: [
      integer(0x980901, 'Contrast', [0, 255, 0], ['slider']),
      integer(0x980902, 'Saturation', [0, 255, 64], ['slider']),
      integer(0x980903, 'Hue', [0, 359, 0], ['slider']),
      boolean(0x98090c, 'White Balance, Automatic', 1, ['update']),
      integer(0x98090e, 'Red Balance', [0, 4095, 0], ['inactive', 'slider']),
      integer(0x98090f, 'Blue Balance', [0, 4095, 0], ['inactive', 'slider']),
      integer(EXPOSURE, 'Exposure', [0, 65535, 0], ['inactive', 'volatile']),
      boolean(0x980912, 'Gain, Automatic', 1, ['update']),
      ...flips(),
      powerLine(['Disabled', '50 Hz', '60 Hz', 'Auto']),
      { id: 0x9a0901, name: 'Auto Exposure', menu: ['Auto Mode', 'Manual Mode'], flags: ['update'] },
      integer(VBLANK, 'Vertical Blanking', [24, 2895, 520]),
      integer(HBLANK, 'Horizontal Blanking', [960, 960, 960], ['read-only']),
      integer(0x9e0903, 'Analogue Gain', [0, 1023, 0], ['inactive', 'volatile']),
      linkFrequency(linkMegahertz, 13),
      pixelRate(48_000_000, 168_000_000),
      {
        id: 0x9f0903,
        name: 'Test Pattern',
        menu: ['Disabled', 'Color bars', 'Color bars w/ rolling bar', 'Color squares', 'Color squares w/ rolling bar'],
      },
    ],
    onChange,
    ...overrides,
  });
}
