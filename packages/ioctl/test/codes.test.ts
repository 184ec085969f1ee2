import { busCodeNames, codeName, codeValue, pixelFormatNames } from '@rx-v4l2/ioctl';
import fc from 'fast-check';

it('takes a code by name, macro, number or hexadecimal', () => {
  expect(['SRGGB10_1X10', 'MEDIA_BUS_FMT_SRGGB10_1X10', 0x300f, '0x300F'].map(codeValue)).toEqual(
    Array(4).fill(0x300f),
  );
  expect(['RGB3', 'V4L2_PIX_FMT_RGB24'].map(codeValue)).toEqual([0x33424752, 0x33424752]);
});

it('keeps padded, big-endian, unknown and empty FourCCs', () => {
  expect([0x20363159, 0xa0363159, 0x5a5a5a5a, 0].map(codeName)).toEqual(['Y16 ', 'Y16 -BE', '0x5a5a5a5a', '0x0000']);
  expect(codeValue('Y16')).toBe(0x20363159);
});

it('round-trips every number', () => {
  for (const name of [...busCodeNames.all, ...pixelFormatNames.all]) expect(codeName(codeValue(name))).toBe(name);
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 0xffffffff }), (value) => codeValue(codeName(value)) === value),
    { seed: 1 },
  );
});

it.each([
  ['SRGGB10', "Did you mean 'RG10'"],
  ['uyvy8_1x16', "Did you mean 'UYVY8_1X16'"],
  ['MJPEG', "Did you mean 'MJPG'"],
  ['ZZZ1', "use its number: '0x315a5a5a'"],
  ['constructor', 'Unknown code'],
  ['0x123456789', 'Unknown code'],
  [-1, 'whole number'],
  [2 ** 32, 'whole number'],
  [null, 'a string or a number'],
])('explains %p', (code, message) => {
  expect(() => codeValue(code)).toThrow(new RegExp(message));
});
