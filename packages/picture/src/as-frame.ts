import type { Frame } from '@rx-v4l2/core';
import type { PixelFormat } from '@rx-v4l2/ioctl';
import { checkFrame } from './formats';
import type { Picture } from './picture';

/** By the bytes in a pixel. */
const codes: Partial<Record<number, PixelFormat>> = { 1: 'GREY', 3: 'RGB3', 4: 'AB24' };

function isPicture(input: Frame | Picture): input is Picture {
  const { data, width, height } = (input ?? {}) as Partial<Picture>;
  return ArrayBuffer.isView(data) && Number.isInteger(width) && Number.isInteger(height);
}

/** A file could, by chance, be as long as its pixels would be. */
function isFile(bytes: Buffer): boolean {
  const isJpeg = bytes.toString('hex', 0, 3) === 'ffd8ff' && bytes.subarray(-2).toString('hex') === 'ffd9';
  return isJpeg || bytes.toString('hex', 0, 8) === '89504e470d0a1a0a';
}

/** Lets the stages read a picture as they read a frame. It counts as lent, since a program may draw on it again. */
export function asFrame(input: Frame | Picture): Frame {
  if (!isPicture(input)) {
    checkFrame(input);
    return input;
  }
  const { data, width, height, sequence, timestamp } = input;
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const code = codes[bytes.length / (width * height)];
  if (isFile(bytes)) {
    throw new TypeError('Expected a frame, or a picture from toRgba, toRgb or toGrey. This one is a JPEG or PNG file');
  }
  if (!code) {
    throw new TypeError(
      `A picture has 1, 3 or 4 bytes for each pixel. This one has ${bytes.length} for ${width}x${height}`,
    );
  }
  const format = {
    code,
    width,
    height,
    field: 'none',
    colorspace: 'srgb',
    ycbcrEncoding: 'default',
    quantization: 'full-range',
    transferFunction: 'default',
  } as const;
  return { planes: [bytes], format, sequence, timestamp, dropped: 0, error: false, lent: true };
}
