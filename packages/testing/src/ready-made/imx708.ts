import { fakeSubdev } from '../declare/factories';
import type { FakeChange, FakeSubdev } from '../declare/types';
import { ANALOGUE_GAIN, DIGITAL_GAIN, EXPOSURE, HBLANK, PIXEL_RATE, VBLANK } from './controls';
import { bayerCodeFor, flips, integer, pixelRate, rawColorimetry } from './controls';

const pixelArray = { left: 16, top: 24, width: 4608, height: 2592 };
const SPARE_LINES = 48;

const fullMode = { line: 15_648, leastBlank: 58, blank: 58, rate: 595_200_000, crop: pixelArray };

/** By their widths. */
const modes: Readonly<Record<number, typeof fullMode>> = {
  4608: fullMode,
  2304: { line: 7824, leastBlank: 40, blank: 1198, rate: 585_600_000, crop: pixelArray },
  1536: {
    line: 5216,
    leastBlank: 40,
    blank: 2755,
    rate: 566_400_000,
    crop: { left: 784, top: 456, width: 3072, height: 1728 },
  },
};

const only = (value: number): { min: number; max: number; default: number } => ({
  min: value,
  max: value,
  default: value,
});

function onChange({ id, format: { width, height }, control, update }: FakeChange): void {
  if (id === undefined) {
    const { line, leastBlank, blank, rate } = modes[width] ?? fullMode;
    update(PIXEL_RATE, only(rate));
    update(HBLANK, only(line - width));
    update(VBLANK, { min: leastBlank, default: blank, value: blank });
  }
  if (id === undefined || id === VBLANK) update(EXPOSURE, { max: height + control(VBLANK) - SPARE_LINES });
}

/** Sony's IMX708, the Raspberry Pi Camera Module 3, with the modes and the controls of Raspberry Pi OS's driver. */
export function imx708(): FakeSubdev {
  return fakeSubdev({
    name: 'imx708',
    pads: [
      {
        formats: (context) => [{ code: bayerCodeFor(context, 10), sizes: ['4608x2592', '2304x1296', '1536x864'] }],
        format: { code: 'SRGGB10_1X10', width: 4608, height: 2592, ...rawColorimetry },
        adjust: (_, context) => ({ ...rawColorimetry, code: bayerCodeFor(context, 10) }),
        selections: ({ width }) => ({
          crop: (modes[width] ?? fullMode).crop,
          'crop-default': pixelArray,
          'crop-bounds': pixelArray,
        }),
      },
    ],
    controls: [
      integer(EXPOSURE, 'Exposure', [8, 2602, 1600]),
      ...flips(['modify-layout']),
      integer(VBLANK, 'Vertical Blanking', [58, 8_385_888, 58]),
      integer(HBLANK, 'Horizontal Blanking', [11_040, 11_040, 11_040], ['read-only']),
      integer(ANALOGUE_GAIN, 'Analogue Gain', [112, 960, 112]),
      pixelRate(595_200_000, 595_200_000),
      integer(DIGITAL_GAIN, 'Digital Gain', [256, 65_535, 256]),
    ],
    onChange,
  });
}
