import { constants, type BusCode } from '@rx-v4l2/ioctl';
import type { FakeContext, FakeControl } from '../declare/types';

export const { V4L2_CID_EXPOSURE: EXPOSURE, V4L2_CID_HFLIP: HFLIP, V4L2_CID_VFLIP: VFLIP } = constants;
export const { V4L2_CID_HBLANK: HBLANK, V4L2_CID_VBLANK: VBLANK, V4L2_CID_PIXEL_RATE: PIXEL_RATE } = constants;
export const { V4L2_CID_ANALOGUE_GAIN: ANALOGUE_GAIN, V4L2_CID_DIGITAL_GAIN: DIGITAL_GAIN } = constants;
export const { V4L2_CID_FOCUS_ABSOLUTE: FOCUS, V4L2_CID_CAMERA_SENSOR_ROTATION: ROTATION } = constants;
export const BRIGHTNESS = 0x980900;
export const EXPOSURE_ABSOLUTE = 0x9a0902;
export const LINK_FREQUENCY = 0x9f0901;

type Flags = FakeControl['flags'];

export const integer = (
  id: number,
  name: string,
  [min, max, start]: readonly [number, number, number],
  flags?: Flags,
): FakeControl => ({ id, name, min, max, default: start, flags });

export const boolean = (id: number, name: string, start: 0 | 1, flags?: Flags): FakeControl => ({
  id,
  name,
  type: 'boolean',
  default: start,
  flags,
});

export const flips = (flags?: Flags): FakeControl[] => [
  boolean(HFLIP, 'Horizontal Flip', 0, flags),
  boolean(VFLIP, 'Vertical Flip', 0, flags),
];

export const rawColorimetry = {
  field: 'none',
  colorspace: 'raw',
  transferFunction: 'none',
  ycbcrEncoding: '601',
  quantization: 'full-range',
} as const;

/** Flipping the picture changes which colour a sensor that starts with red sends first. */
export function bayerCodeFor({ control }: FakeContext, bits: 8 | 10): BusCode {
  const order = (['RGGB', 'GRBG', 'GBRG', 'BGGR'] as const)[control(HFLIP) + 2 * control(VFLIP)] ?? 'RGGB';
  return bits === 8 ? `S${order}8_1X8` : `S${order}10_1X10`;
}

export function linkFrequency(megahertz: readonly number[], start: number): FakeControl {
  const menu = megahertz.map((value, index) => ({ index, value: value * 1e6 }));
  return { id: LINK_FREQUENCY, name: 'Link Frequency', menu, default: start, flags: ['read-only'] };
}

export const pixelRate = (min: number, max: number): FakeControl => ({
  ...integer(PIXEL_RATE, 'Pixel Rate', [min, max, min], ['read-only']),
  type: 'integer64',
});

export const powerLine = (menu: readonly string[]): FakeControl => ({
  id: 0x980918,
  name: 'Power Line Frequency',
  menu,
  default: 1,
});
