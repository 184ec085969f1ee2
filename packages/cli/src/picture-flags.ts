// Reads the flags that say how frames become a picture or a video. The library checks their ranges.
import type { NumberRange, Rectangle, Size } from '@rx-v4l2/core';
import type { PictureOptions } from '@rx-v4l2/picture';
import { InvalidArgumentError } from 'commander';
import type { WishOptions } from './flags';
import { UsageError } from './terminal';

export interface PictureFlags extends WishOptions, Pick<PictureOptions, 'crop' | 'rotate' | 'mirror' | 'levels'> {
  readonly fit?: boolean;
  readonly resize?: Partial<Size>;
  readonly resizeFit?: PictureOptions['fit'];
}

export function parseCrop(text: string): Rectangle {
  const match = /^(\d+)x(\d+)\+(\d+)\+(\d+)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Expected a size and its left and top, such as 640x480+100+50.');
  return { width: Number(match[1]), height: Number(match[2]), left: Number(match[3]), top: Number(match[4]) };
}

export function parseRotation(text: string): PictureOptions['rotate'] {
  const degrees = ([0, 90, 180, 270] as const).find((one) => String(one) === text);
  if (degrees === undefined) throw new InvalidArgumentError('Expected 0, 90, 180 or 270.');
  return degrees;
}

export function parseResize(text: string): Partial<Size> {
  const [, width, height] = /^(\d*)x(\d*)$/i.exec(text) ?? [];
  if (!width && !height) throw new InvalidArgumentError('Expected a size such as 640x480, 640x or x480.');
  return { width: width ? Number(width) : undefined, height: height ? Number(height) : undefined };
}

export function parseLevels(text: string): PictureOptions['levels'] {
  if (text === 'auto') return text;
  const match = /^(\d+)\.\.(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Expected auto, or two samples such as 64..1023.');
  return [Number(match[1]), Number(match[2])];
}

/** Node's timers count to about 24 days. */
const MOST_SECONDS = 2_000_000;

export function parseSeconds(text: string): number {
  const seconds = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  if (seconds > 0 && seconds <= MOST_SECONDS) return seconds;
  throw new InvalidArgumentError(`Expected a number above 0 and up to ${MOST_SECONDS}, such as 10 or 2.5.`);
}

export function parseBitrate(text: string): number {
  const [, amount, unit = ''] = /^(\d*\.?\d+)([km]?)$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError('Expected bits a second, such as 4M, 800k or 2500000.');
  const factors: Partial<Record<string, number>> = { k: 1e3, m: 1e6 };
  return Math.round(Number(amount) * (factors[unit.toLowerCase()] ?? 1));
}

/** The size that --fit is to make. */
export function namedSize({ size, width, height, exact }: WishOptions): Size {
  const sides = (Array.isArray(size) ? size : [width, height]) as readonly (NumberRange | undefined)[];
  const [across, down] = sides.map((side) => side?.ideal);
  if (exact || sides.some((side) => side?.exact))
    throw new UsageError('--fit makes the size from any that the camera has, so it does not go with --exact or =');
  if (across === undefined || down === undefined) throw new UsageError('--fit needs a size, as in --size 1280x720');
  return { width: across, height: down };
}

/** The first flag given that changes the picture, as it is typed. */
export function firstPictureFlag(flags: PictureFlags): string | undefined {
  const names = ['fit', 'crop', 'rotate', 'mirror', 'resize', 'levels'] as const;
  const name = names.find((one) => flags[one] !== undefined);
  return name && `--${name}`;
}

export function pictureOptionsOf(flags: PictureFlags): PictureOptions {
  const { crop, rotate, mirror, levels, fit, resize, resizeFit } = flags;
  if (fit && resize) throw new UsageError('Give either --fit or --resize');
  if (resizeFit && !resize) throw new UsageError('--resize-fit needs --resize, as in --resize 224x224');
  const size = fit ? namedSize(flags) : resize;
  return { crop, rotate, mirror, levels, ...size, fit: resizeFit };
}
