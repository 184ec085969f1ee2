import type { BusCode, Format, PixelFormat } from '@rx-v4l2/core';
import type { FakeFormat, FakeLink, FakeMedia, FakePad, FakeSubdev, FakeVideoNode } from '../declare/types';
import { flips, integer } from './controls';

type Stored = readonly [PixelFormat, string, ...BusCode[]];

const orders = [
  ['BGGR', 'BGBG/GRGR'],
  ['GBRG', 'GBGB/RGRG'],
  ['GRBG', 'GRGR/BGBG'],
  ['RGGB', 'RGRG/GBGB'],
] as const;

const bayer = (suffix: string, bits: number, fourccs: readonly PixelFormat[], note = ''): Stored[] =>
  orders.map(([order, rows], index) => [
    fourccs[index] ?? 'BA81',
    `${bits}-bit Bayer ${rows}${note}`,
    `S${order}${suffix}` as BusCode,
  ]);

const rgbVariants: BusCode[] = [
  'RGB888_1X24',
  'RGB888_2X12_BE',
  'RGB888_2X12_LE',
  'RGB888_3X8',
  'RGB888_1X7X4_SPWG',
  'RGB888_1X7X4_JEIDA',
  'RGB888_1X32_PADHI',
];

const stored: readonly Stored[] = [
  ['BGR3', '24-bit BGR 8-8-8', 'BGR888_1X24', 'BGR888_3X8'],
  ['RGB3', '24-bit RGB 8-8-8', ...rgbVariants, 'GBR888_1X24'],
  ['BA24', '32-bit ARGB 8-8-8-8', 'ARGB8888_1X32'],
  ...bayer('8_1X8', 8, ['BA81', 'GBRG', 'GRBG', 'RGGB']),
  ...bayer('10_1X10', 10, ['BG10', 'GB10', 'BA10', 'RG10']),
  ...bayer('10_ALAW8_1X8', 8, ['aBA8', 'aGA8', 'agA8', 'aRA8'], ' (A-law)'),
  ...bayer('10_DPCM8_1X8', 8, ['bBA8', 'bGA8', 'BD10', 'bRA8'], ' (DPCM)'),
  ...bayer('12_1X12', 12, ['BG12', 'GB12', 'BA12', 'RG12']),
];

const allCodes = stored.flatMap(([, , ...codes]) => codes);
const limits = { minWidth: 16, maxWidth: 4096, minHeight: 16, maxHeight: 2160 };
const unsetColours = { transferFunction: 'default', ycbcrEncoding: 'default', quantization: 'default' } as const;

function pad(codes: readonly BusCode[], code: BusCode, more: FakePad = {}): FakePad {
  return {
    formats: codes.map((one) => ({ code: one, sizes: [{ type: 'range', ...limits }] })),
    format: { code, width: 640, height: 480, colorspace: 'srgb' },
    align: 2,
    adjust: (answer) => (answer.colorspace === 'default' ? unsetColours : {}),
    ...more,
  };
}

const patterns = [
  ...['75% Colorbar', '100% Colorbar', 'CSC Colorbar', 'Horizontal 100% Colorbar', '100% Color Squares'],
  ...['Black', 'White', 'Red', 'Green', 'Blue'].map((colour) => `100% ${colour}`),
  ...['16x16', '2x2', '1x1', '2x2 Red/Green', '1x1 Red/Green'].map((kind) => `${kind} Checkers`),
  ...['Alternating Hor Lines', 'Alternating Vert Lines', 'One Pixel Wide Cross', 'Two Pixels Wide Cross'],
  ...['Ten Pixels Wide Cross', 'Gray Ramp', 'Noise'],
];

const sensor = (id: number, name: string): FakeSubdev => ({
  type: 'subdev',
  id,
  name,
  pads: [pad(allCodes, 'RGB888_1X24')],
  controls: [
    ...['Brightness', 'Contrast', 'Saturation'].map((control, index) =>
      integer(0x980900 + index, control, [0, 255, 128], ['slider']),
    ),
    integer(0x980903, 'Hue', [-128, 127, 0], ['slider']),
    ...flips(),
    { id: 0xf0f000, name: 'Test Pattern', menu: patterns },
    { id: 0xf0f002, name: 'Show Information', menu: ['All', 'Counters Only', 'None'] },
  ],
});

const debayer = (id: number, name: string): FakeSubdev => ({
  type: 'subdev',
  id,
  name,
  function: 'proc-video-pixel-enc-conv',
  pads: [
    pad(
      allCodes.filter((code) => /^S[RGB]{4}\d+_1X/.test(code)),
      'SRGGB8_1X8',
      { direction: 'sink' },
    ),
    // It lists ten codes, and gives only one.
    pad(['GBR888_1X24', 'BGR888_1X24', 'BGR888_3X8', ...rgbVariants], 'RGB888_1X24', {
      adjust: () => ({ code: 'RGB888_1X24' }),
    }),
  ],
  controls: [{ ...integer(0xf0f001, 'Debayer Mean Window Size', [1, 25, 3]), step: 2 }],
});

function scaler(id: number): FakeSubdev {
  const codes = allCodes.filter((code) => !code.startsWith('S'));
  const pads = [
    pad(codes, 'RGB888_1X24', { direction: 'sink', crops: true }),
    pad(codes, 'RGB888_1X24', { scales: true }),
  ];
  return { type: 'subdev', id, name: 'Scaler', function: 'proc-video-scaler', pads, events: [] };
}

const lens = (id: number, name: string): FakeSubdev => ({
  type: 'subdev',
  id,
  name,
  function: 'lens',
  pads: [],
  controls: [integer(0x9a090a, 'Focus, Absolute', [0, 1023, 0])],
});

const capture = (id: number, name: string): FakeVideoNode => ({
  type: 'video',
  id,
  name,
  driver: 'vimc',
  card: 'vimc',
  mediaCentric: true,
  formats: stored.map(([code, description, ...busCodes]): FakeFormat => ({
    code,
    description,
    busCodes,
    sizes: [{ type: 'continuous', ...limits, stepWidth: 1, stepHeight: 1 }],
  })),
  format: { code: 'RGB3', width: 640, height: 480, colorspace: 'srgb' },
  align: 2,
  adjust: (answer): Partial<Format> => (answer.colorspace === 'default' ? { ...unsetColours, colorspace: 'srgb' } : {}),
  quirks: ['checks-colorimetry'],
  events: [],
});

const link = (from: string, pad: number, to: string, state: 'immutable' | 'on' | 'off'): FakeLink => ({
  source: { entity: from, pad },
  sink: { entity: to, pad: 0 },
  enabled: state !== 'off',
  immutable: state === 'immutable',
});

/**
 * The kernel's virtual camera pipeline as it boots: three sensors, two debayers, a scaler, two lenses and three capture
 * nodes. Like the real one, it gives EPIPE until it is set up.
 */
export function vimc(): FakeMedia {
  return {
    type: 'media',
    driver: 'vimc',
    model: 'VIMC MDEV',
    busInfo: 'platform:vimc',
    entities: [
      sensor(1, 'Sensor A'),
      sensor(3, 'Sensor B'),
      debayer(5, 'Debayer A'),
      debayer(8, 'Debayer B'),
      capture(11, 'Raw Capture 0'),
      capture(15, 'Raw Capture 1'),
      sensor(19, 'RGB/YUV Input'),
      scaler(21),
      capture(24, 'RGB/YUV Capture'),
      lens(28, 'Lens A'),
      lens(29, 'Lens B'),
    ],
    links: [
      link('Sensor A', 0, 'Debayer A', 'immutable'),
      link('Sensor A', 0, 'Raw Capture 0', 'immutable'),
      link('Sensor B', 0, 'Debayer B', 'immutable'),
      link('Sensor B', 0, 'Raw Capture 1', 'immutable'),
      link('Debayer A', 1, 'Scaler', 'on'),
      link('Debayer B', 1, 'Scaler', 'off'),
      link('RGB/YUV Input', 0, 'Scaler', 'off'),
      link('Scaler', 1, 'RGB/YUV Capture', 'immutable'),
    ],
  };
}
