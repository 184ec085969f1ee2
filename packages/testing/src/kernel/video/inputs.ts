import { constants } from '@rx-v4l2/ioctl';
import type { FakeVideoNode } from '../../declare/types';
import { refuse, type Handlers } from '../driver';
import { Offers } from '../offers';
import { Receiver } from '../receiver';

export interface Input {
  readonly name: string;
  readonly offers: Offers;
  readonly receiver: Receiver | undefined;
}

/** A video node's inputs, each with its own formats and signal. */
export class Inputs {
  private readonly all: Input[];
  private index = 0;

  constructor(spec: FakeVideoNode) {
    this.all = (spec.inputs ?? [{ name: 'Camera' }]).map((input) => {
      const own = { ...spec, ...input };
      return { name: input.name, offers: new Offers(own), receiver: Receiver.of(own) };
    });
    if (this.all.length === 0) throw new RangeError("A fake node's list of inputs must not be empty");
  }

  get current(): Input {
    return this.all[this.index] as Input;
  }

  /** `change` may refuse, and otherwise resets the format once it has called `commit`. */
  handlers(change: (commit: () => void) => void): Handlers {
    const timings = (name: 'VIDIOC_QUERY_DV_TIMINGS' | 'VIDIOC_G_DV_TIMINGS' | 'VIDIOC_S_DV_TIMINGS'): Handlers => ({
      [name]: (...call: Parameters<NonNullable<Handlers[typeof name]>>) =>
        (this.current.receiver ?? refuse('ENODATA')).handlers(change)[name]?.(...call),
    });
    return {
      VIDIOC_ENUMINPUT: (to) => {
        const { name, receiver } = this.all[to.index] ?? refuse('EINVAL');
        Object.assign(to, { name, capabilities: receiver ? constants.V4L2_IN_CAP_DV_TIMINGS : 0 });
      },
      VIDIOC_G_INPUT: (to) => (to.index = this.index),
      VIDIOC_S_INPUT: ({ index }) => {
        if (index >= this.all.length) refuse('EINVAL');
        if (index !== this.index) change(() => (this.index = index));
      },
      ...(this.all.some(({ receiver }) => receiver) && {
        ...timings('VIDIOC_QUERY_DV_TIMINGS'),
        ...timings('VIDIOC_G_DV_TIMINGS'),
        ...timings('VIDIOC_S_DV_TIMINGS'),
      }),
    };
  }
}
