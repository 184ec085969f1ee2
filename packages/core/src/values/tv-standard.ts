import { constants as c } from '@rx-v4l2/ioctl';
import type { Fraction, Size } from './types';

/** A system of analogue video. The variants that differ only in their sound or channels, such as PAL-I, count as one. */
export type TvStandard = 'NTSC' | 'PAL' | 'SECAM' | 'PAL-M' | 'PAL-N' | 'PAL-Nc' | 'PAL-60' | 'NTSC-443';

/** The kernel's bits for each. The commonest come first, because a decoder often cannot tell them apart. */
export const standardBits: Readonly<Record<TvStandard, number>> = {
  NTSC: c.V4L2_STD_NTSC,
  PAL: c.V4L2_STD_PAL,
  SECAM: c.V4L2_STD_SECAM,
  'PAL-M': c.V4L2_STD_PAL_M,
  'PAL-N': c.V4L2_STD_PAL_N,
  'PAL-Nc': c.V4L2_STD_PAL_Nc,
  'PAL-60': c.V4L2_STD_PAL_60,
  'NTSC-443': c.V4L2_STD_NTSC_443,
};

export const TV_STANDARDS = Object.keys(standardBits) as TvStandard[];

export const standardsIn = (bits: number): TvStandard[] => TV_STANDARDS.filter((one) => standardBits[one] & bits);

const has525Lines = (standard: TvStandard): boolean => Boolean(standardBits[standard] & c.V4L2_STD_525_60);

/** The commonest of some standards. If they differ even in their number of lines they say nothing, and there is none. */
export function likeliest(standards: readonly TvStandard[]): TvStandard | undefined {
  return new Set(standards.map(has525Lines)).size === 1 ? standards[0] : undefined;
}

/** A whole frame, sampled as BT.601 says. */
export const frameOfStandard = (standard: TvStandard): Size => ({
  width: 720,
  height: has525Lines(standard) ? 480 : 576,
});

export const intervalOfStandard = (standard: TvStandard): Fraction =>
  has525Lines(standard) ? { numerator: 1001, denominator: 30000 } : { numerator: 1, denominator: 25 };

/** Whether each buffer holds every other line only. */
export const isOneField = (field: string): boolean => ['alternate', 'top', 'bottom'].includes(field);
