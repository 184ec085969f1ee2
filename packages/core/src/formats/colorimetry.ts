// The four fields of a format that say what its numbers mean as colours. Many drivers only echo what they are told of
// them, so a value that is sent by mistake comes back as if it were a fact.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { familyOf } from './traits';

export type Colorimetry = Pick<Format, 'colorspace' | 'transferFunction' | 'ycbcrEncoding' | 'quantization'>;

export const UNSTATED: Colorimetry = {
  colorspace: 'default',
  transferFunction: 'default',
  ycbcrEncoding: 'default',
  quantization: 'default',
};

export function colorimetryOf({ colorspace, transferFunction, ycbcrEncoding, quantization }: Colorimetry): Colorimetry {
  return { colorspace, transferFunction, ycbcrEncoding, quantization };
}

/** The same picture in another code. If that is another kind of data, its range is no longer known. */
export function recoded(format: Format, code: Code): Format {
  const [from, to] = [familyOf(format.code), familyOf(code)];
  if (from === to || from === 'unknown' || to === 'unknown') return { ...format, code };
  if (from === 'bayer' || to === 'bayer') return { ...format, ...UNSTATED, code };
  return { ...format, code, ycbcrEncoding: 'default', quantization: 'default' };
}

/** What a request for `code` may keep of the format that a device had before. The range belongs to that format alone. */
export function keptColorimetry(before: Format, code: Code): Colorimetry {
  if (before.code === code) return colorimetryOf(before);
  return { ...colorimetryOf(recoded(before, code)), quantization: 'default' };
}

/**
 * What arrives at the end of a path, given the formats along it. If they are all one kind of data, no block has touched
 * the colours. They are then as the source states them, whatever the blocks and the node say.
 */
export function withSourceColorimetry(end: Format, formats: readonly Format[]): Format {
  const [source] = formats;
  const family = familyOf(end.code);
  if (!source || family === 'unknown' || formats.some(({ code }) => familyOf(code) !== family)) return end;
  const isSilent = Object.values(colorimetryOf(source)).every((value) => value === 'default');
  // A source that states nothing leaves the node's word standing, but only YUV is ever of limited range unannounced.
  if (isSilent) return family === 'yuv' || end.quantization !== 'lim-range' ? end : { ...end, quantization: 'default' };
  return { ...end, ...colorimetryOf(source) };
}
