import { fakeVideoNode } from '../declare/factories';
import type { FakeFormat, FakeMedia, FakeVideoNode } from '../declare/types';
import { boolean, integer, powerLine } from './controls';
import { webcamAround } from './usb-webcam';

const [AUTO_WHITE_BALANCE, AUTO_EXPOSURE] = [0x98090c, 0x9a0901];
const RATES = [30, 20, 15, 10, 7.5, 5];

/** `fastest` is the most frames a second at 1280x720 and at 1920x1080. */
function formatOf(code: 'YUYV' | 'MJPG', description: string, fastest: readonly [number, number]): FakeFormat {
  const upTo = (limit: number): number[] => RATES.filter((rate) => rate <= limit);
  return {
    code,
    description,
    rates: RATES,
    sizes: [
      '640x480',
      '160x120',
      '320x240',
      '640x360',
      { type: 'discrete', width: 1280, height: 720, rates: upTo(fastest[0]) },
      { type: 'discrete', width: 1920, height: 1080, rates: upTo(fastest[1]) },
    ],
  };
}

/**
 * A USB 2.0 webcam as Linux's `uvcvideo` driver shows it, held to the real driver by the kernel lab. It lists YUYV, which
 * slows down as the size grows, before MJPG. Its automatic modes lock their values, and it belongs to whoever last set it.
 *
 * @param overrides - For the capture node.
 */
export function uvcWebcam(overrides: Partial<Omit<FakeVideoNode, 'type'>> = {}): FakeMedia {
  const name = 'Lab USB Camera: Lab USB Camera';
  const colours = { colorspace: 'srgb', transferFunction: '709', ycbcrEncoding: '601' } as const;
  const exposureModes = [
    { index: 1, name: 'Manual Mode' },
    { index: 3, name: 'Aperture Priority Mode' },
  ];
  return webcamAround(
    fakeVideoNode({
      name,
      driver: 'uvcvideo',
      id: 1,
      formats: [formatOf('YUYV', 'YUYV 4:2:2', [10, 5]), formatOf('MJPG', 'Motion-JPEG', [30, 30])],
      format: { code: 'YUYV', width: 640, height: 480, ...colours },
      adjust: () => ({ ...colours, field: 'none', quantization: 'default' }),
      quirks: ['owned-by-setter'],
      controls: [
        integer(0x980900, 'Brightness', [-64, 64, 0]),
        integer(0x980901, 'Contrast', [0, 95, 32]),
        boolean(AUTO_WHITE_BALANCE, 'White Balance, Automatic', 1),
        powerLine(['Disabled', '50 Hz', '60 Hz']),
        {
          ...integer(0x98091a, 'White Balance Temperature', [2800, 6500, 4600]),
          step: 10,
          needs: { id: AUTO_WHITE_BALANCE, value: 0 },
        },
        { id: AUTO_EXPOSURE, name: 'Auto Exposure', menu: exposureModes, min: 0, default: 3 },
        { ...integer(0x9a0902, 'Exposure Time, Absolute', [1, 5000, 156]), needs: { id: AUTO_EXPOSURE, value: 1 } },
      ],
      ...overrides,
    }),
    name,
  );
}
