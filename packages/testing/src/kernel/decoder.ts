import type { Format, TvStandard } from '@rx-v4l2/core';
import { constants } from '@rx-v4l2/ioctl';
import type { FakeReceiver } from '../declare/types';
import { refuse, type Handlers } from './driver';

export const TV_STANDARDS = ['NTSC', 'PAL', 'SECAM', 'PAL-M', 'PAL-N', 'PAL-Nc', 'PAL-60', 'NTSC-443'] as const;

function bitsOf(standards: readonly TvStandard[]): number {
  let bits = 0;
  for (const name of standards) {
    if (!TV_STANDARDS.includes(name)) throw new RangeError(`A fake's TV standard is one of ${TV_STANDARDS.join(', ')}`);
    bits |= constants[`V4L2_STD_${name.replace('-', '_')}` as keyof typeof constants];
  }
  return bits;
}

/** The heights of a frame and of a field: with 525 lines, and with 625. */
const HEIGHTS = [
  [480, 576],
  [240, 288],
] as const;

/** An analogue video input: the signal that it sees, and the standard that it is set to. */
export class Decoder {
  private constructor(
    private readonly spec: FakeReceiver,
    private bits: number,
  ) {}

  static of(spec: FakeReceiver): Decoder | undefined {
    return spec.tvStandard && new Decoder(spec, bitsOf([spec.tvStandard]));
  }

  /** Gives a frame or a field the height that it has in the present standard. */
  resize(format: Format): Format {
    const heights = HEIGHTS.find((pair) => pair.some((height) => height === format.height));
    return heights ? { ...format, height: heights[this.bits & constants.V4L2_STD_525_60 ? 0 : 1] } : format;
  }

  /** `change` may refuse a new standard, and otherwise resets what depends on it once `commit` has been called. */
  handlers(change: (commit: () => void) => void): Handlers {
    const { tvSignal } = this.spec;
    return {
      VIDIOC_G_STD: (to) => (to.id = BigInt(this.bits)),
      VIDIOC_S_STD: ({ id }) => {
        const bits = Number(id & BigInt(bitsOf(TV_STANDARDS))) || refuse('EINVAL');
        if (bits !== this.bits) change(() => (this.bits = bits));
      },
      VIDIOC_QUERYSTD: (to) => {
        if (tvSignal === undefined) refuse('ENOTTY');
        const seen = typeof tvSignal === 'function' ? tvSignal() : tvSignal;
        to.id = BigInt(bitsOf([seen ?? []].flat()));
      },
    };
  }
}
