import { _readJpeg, type Size } from '@rx-v4l2/core';
import { join } from './bytes';
import { DamagedFrame } from './damage';

function readWhole(plane: Uint8Array = new Uint8Array()): { size: Size; pieces: readonly Uint8Array[] } {
  const jpeg = _readJpeg(plane);
  if (jpeg.damage !== undefined) throw new DamagedFrame(jpeg.damage);
  if (!jpeg.size) throw new DamagedFrame('its JPEG header is not whole');
  if (jpeg.isEmpty) throw new DamagedFrame('its JPEG data is empty');
  return { size: jpeg.size, pieces: jpeg.pieces };
}

/** The size that a JPEG states, which is not always its format's. */
export const jpegSize = (plane: Uint8Array | undefined): Size => readWhole(plane).size;

/** Makes a camera's JPEG into a file that any program opens, without decoding it. */
export function jpegFile(plane: Uint8Array | undefined): Size & { data: Buffer<ArrayBuffer> } {
  const { size, pieces } = readWhole(plane);
  return { data: join(pieces), ...size };
}
