import { _readJpeg, type Size } from '@rx-v4l2/core';
import { DamagedFrame } from './damage';

/** The size is the one that the JPEG states, which is not always its format's. */
export interface JpegParts extends Size {
  /** Joined, they make a file that any program opens. The last is the end marker. */
  readonly pieces: readonly Uint8Array[];
  readonly hasOneScan: boolean;
}

/** Reads a camera's JPEG without decoding it, and throws if it is not whole. */
export function jpegParts(plane: Uint8Array = new Uint8Array()): JpegParts {
  const jpeg = _readJpeg(plane);
  if (jpeg.damage !== undefined) throw new DamagedFrame(jpeg.damage);
  if (!jpeg.size) throw new DamagedFrame('its JPEG header is not whole');
  if (jpeg.isEmpty) throw new DamagedFrame('its JPEG data is empty');
  return { ...jpeg.size, pieces: jpeg.pieces, hasOneScan: jpeg.hasOneScan };
}
