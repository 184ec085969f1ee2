import { busCodeNames } from '@rx-v4l2/ioctl';
import { pixelFormatsFor } from '../src/formats/bus-to-pixel';
import { canConvert, canCrop, canScale } from '../src/formats/physics';
import { traitsOf } from '../src/formats/traits';

it.each([
  ['SGRBG10_DPCM8_1X8', 'bayer', 10, 'GRBG', [2, 2]],
  ['pRCC', 'bayer', 12, 'RGGB', [2, 2]],
  ['UYVY8_2X8', 'yuv', 8, 'UYVY', [2, 1]],
  ['YUYV8_1_5X8', 'yuv', 8, 'YUYV', [2, 2]],
  ['YUV8_1X24', 'yuv', 8, '', [1, 1]],
  ['RGB565_2X8_LE', 'rgb', 6, '', [1, 1]],
  ['RGB101010_1X30', 'rgb', 10, '', [1, 1]],
  ['Y10_1X10', 'grey', 10, '', [1, 1]],
  ['MJPG', 'compressed', 0, '', [1, 1]],
  ['METADATA_FIXED', 'metadata', 0, '', [1, 1]],
  ['0x7002', 'unknown', 0, '', [1, 1]],
])('%s is %s', (code, family, depth, order, cell) =>
  expect(traitsOf(code)).toMatchObject({ family, depth, order, cell }),
);

it('gives each bus code the family, depth and Bayer order of the pixel formats that store it', () => {
  for (const bus of busCodeNames.all) {
    const { family, depth, order } = traitsOf(bus);
    for (const pixels of pixelFormatsFor(bus))
      expect({ pixels, ...traitsOf(pixels) }).toMatchObject({
        pixels,
        family,
        depth,
        ...(family === 'bayer' && { order }),
      });
  }
});

it('knows what no hardware does', () => {
  expect([canConvert('JPEG_1X8', 'YUYV8_2X8'), canConvert('YUYV8_2X8', 'JPEG_1X8')]).toEqual([false, false]);
  expect(canConvert('YUYV8_2X8', 'JPEG_1X8', { isCodec: true })).toBe(true);
  expect(['SRGGB8_1X8', 'SBGGR10_1X10', 'NV12'].map((to) => canConvert('SRGGB10_1X10', to))).toEqual([
    true,
    false,
    true,
  ]);
  expect(canConvert('UYVY8_1X16', 'BA81')).toBe(false);
  expect([canCrop('JPEG_1X8', 'MJPG'), canCrop('SRGGB8_1X8', 'RGGB')]).toEqual([false, true]);
  expect([canScale('SRGGB8_1X8', 'RGGB'), canScale('SRGGB8_1X8', 'NV12')]).toEqual([false, true]);
  expect(canScale('SRGGB8_1X8', 'SRGGB8_1X8', { isSensor: true })).toBe(true);
});
