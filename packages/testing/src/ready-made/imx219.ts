import { fakeSubdev } from '../declare/factories';
import type { FakeChange, FakeSubdev } from '../declare/types';
import { ANALOGUE_GAIN, DIGITAL_GAIN, EXPOSURE, HBLANK, VBLANK } from './controls';
import { bayerCodeFor, flips, integer, linkFrequency, pixelRate, rawColorimetry } from './controls';

const LINE_LENGTH = 3448;
const pixelArray = { left: 8, top: 8, width: 3280, height: 2464 };

function onChange({ id, format: { width, height }, control, update }: FakeChange): void {
  if (id === undefined) {
    const blank = (height === 2464 ? 3526 : 1763) - height;
    update(VBLANK, { max: 65534 - height, default: blank, value: blank });
    update(HBLANK, { min: LINE_LENGTH - width, max: LINE_LENGTH - width, default: LINE_LENGTH - width });
  }
  const longest = height + control(VBLANK) - 4;
  if (id === undefined || id === VBLANK) update(EXPOSURE, { max: longest, default: Math.min(longest, 1600) });
}

/**
 * Sony's IMX219, the Raspberry Pi Camera Module 2, as its Linux 6.12 driver behaves on two lanes. It is a raw sensor:
 * it has no frame intervals, and its rate follows from its blanking controls.
 */
export function imx219(overrides: Partial<Omit<FakeSubdev, 'type'>> = {}): FakeSubdev {
  return fakeSubdev({
    name: 'imx219 9-0010',
    pads: [
      {
        formats: (context) =>
          ([10, 8] as const).map((bits) => ({
            code: bayerCodeFor(context, bits),
            sizes: ['3280x2464', '1920x1080', '1640x1232', '640x480'],
          })),
        format: { code: 'SRGGB10_1X10', width: 3280, height: 2464, ...rawColorimetry },
        adjust: (_, context) => ({
          ...rawColorimetry,
          code: bayerCodeFor(context, /^S[RGB]{4}8_1X8$/.test(context.request?.code ?? '') ? 8 : 10),
        }),
        selections: ({ width, height }) => {
          const binning = width <= 1640 ? 2 : 1;
          const crop = { width: width * binning, height: height * binning };
          return {
            crop: { left: (3296 - crop.width) / 2, top: (2480 - crop.height) / 2, ...crop },
            'crop-default': pixelArray,
            'crop-bounds': pixelArray,
            'native-size': { left: 0, top: 0, width: 3296, height: 2480 },
          };
        },
      },
    ],
    controls: [
      integer(EXPOSURE, 'Exposure', [4, 3522, 1600]),
      ...flips(['modify-layout']),
      integer(VBLANK, 'Vertical Blanking', [32, 63070, 1062]),
      integer(HBLANK, 'Horizontal Blanking', [168, 168, 168], ['read-only']),
      integer(ANALOGUE_GAIN, 'Analogue Gain', [0, 232, 0]),
      ...['Red', 'Green (Red)', 'Blue', 'Green (Blue)'].map((colour, index) =>
        integer(0x9e0904 + index, `${colour} Pixel Value`, [0, 1023, 1023]),
      ),
      linkFrequency([456], 0),
      pixelRate(182_400_000, 182_400_000),
      { id: 0x9f0903, name: 'Test Pattern', menu: ['Disabled', 'Color Bars', 'Solid Color', 'Grey Color Bars', 'PN9'] },
      integer(DIGITAL_GAIN, 'Digital Gain', [256, 4095, 256]),
    ],
    onChange,
    ...overrides,
  });
}
