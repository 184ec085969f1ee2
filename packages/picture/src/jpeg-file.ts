import { _readJpeg, type Size } from '@rx-v4l2/core';
import { DamagedFrame } from './damage';

/** Makes a camera's JPEG into a file that any program opens, without decoding it. */
export function jpegFile(plane: Uint8Array = new Uint8Array()): Size & { data: Buffer<ArrayBuffer> } {
  const jpeg = _readJpeg(plane);
  if (jpeg.damage !== undefined) throw new DamagedFrame(jpeg.damage);
  if (!jpeg.size) throw new DamagedFrame('its JPEG header is not whole');
  if (jpeg.isEmpty) throw new DamagedFrame('its JPEG data is empty');
  // Not `Buffer.concat`, whose small results share their memory and so cannot be transferred.
  const data = Buffer.allocUnsafeSlow(jpeg.pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of jpeg.pieces) {
    data.set(piece, at);
    at += piece.length;
  }
  return { data, ...jpeg.size };
}
