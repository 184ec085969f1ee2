import { toFrameRate, type Blanking, type DvTimings } from '@rx-v4l2/core';
import type { FakeReceiver, FakeSignal } from '../declare/types';
import { refuse, type ArgumentOf, type Handlers } from './driver';
import { toFraction } from './offers';

type Raw = ArgumentOf<'VIDIOC_G_DV_TIMINGS'>['bt'];

const GAPS = [
  ['horizontal', 'h'],
  ['vertical', 'v'],
  ['secondField', 'il_v'],
] as const;

const gap = (sync: number): Blanking => ({ frontPorch: 0, sync, backPorch: 0 });

function toTimings(signal: FakeSignal): DvTimings {
  if ('pixelClock' in signal) return signal;
  const { width, height, rate } = signal;
  return {
    width,
    height,
    interlaced: false,
    pixelClock: Math.round((width + 160) * (height + 40) * toFrameRate(toFraction(rate))),
    horizontal: gap(160),
    vertical: gap(40),
    secondField: gap(0),
    polarities: 0,
    standards: 0,
    flags: 0,
    pictureAspect: { numerator: 0, denominator: 0 },
    cea861Vic: 0,
    hdmiVic: 0,
  };
}

function write(to: Raw, timings: DvTimings): void {
  const { width, height, polarities, standards, flags, cea861Vic: cea861_vic, hdmiVic: hdmi_vic } = timings;
  Object.assign(to, { width, height, polarities, standards, flags, cea861_vic, hdmi_vic });
  Object.assign(to.picture_aspect, timings.pictureAspect);
  to.interlaced = Number(timings.interlaced);
  to.pixelclock = BigInt(timings.pixelClock);
  for (const [name, prefix] of GAPS) {
    const { frontPorch, sync, backPorch } = timings[name];
    [to[`${prefix}frontporch`], to[`${prefix}sync`], to[`${prefix}backporch`]] = [frontPorch, sync, backPorch];
  }
}

/** A digital video input: the signal that it sees, and the timings that it is set to. */
export class Receiver {
  width: number;
  height: number;
  /** Kept as bytes, since only the size means anything to a fake. */
  private stored: Uint8Array | undefined;
  private readonly first: DvTimings;

  constructor(private readonly spec: FakeReceiver) {
    this.first = toTimings(spec.timings ?? { width: 640, height: 480, rate: 60 });
    ({ width: this.width, height: this.height } = this.first);
  }

  static of(spec: FakeReceiver): Receiver | undefined {
    return spec.signal === undefined ? undefined : new Receiver(spec);
  }

  /** `change` may refuse new timings, and otherwise resets what depends on them once `commit` has been called. */
  handlers(change: (commit: () => void) => void): Handlers {
    return {
      VIDIOC_QUERY_DV_TIMINGS: (to) => {
        const { signal } = this.spec;
        const seen = (typeof signal === 'function' ? signal() : signal) ?? 'ENOLINK';
        write(to.bt, toTimings(typeof seen === 'string' ? refuse(seen) : seen));
      },
      VIDIOC_G_DV_TIMINGS: (to) => (this.stored ? to.bytes.set(this.stored) : write(to.bt, this.first)),
      VIDIOC_S_DV_TIMINGS: ({ bt, bytes }) => {
        if ([bt.width, bt.height].some((side) => side === 0 || side > 16384)) refuse('ERANGE');
        change(() => ([this.stored, this.width, this.height] = [bytes.slice(), bt.width, bt.height]));
      },
    };
  }
}
