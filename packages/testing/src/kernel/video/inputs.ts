import { constants } from '@rx-v4l2/ioctl';
import type { FakeVideoNode } from '../../declare/types';
import { Decoder } from '../decoder';
import { refuse, type Handlers } from '../driver';
import { Offers } from '../offers';
import { Receiver } from '../receiver';

export interface Input {
  readonly name: string;
  readonly offers: Offers;
  readonly receiver: Receiver | undefined;
  readonly decoder: Decoder | undefined;
}

/** A video node's inputs, each with its own formats and signal. */
export class Inputs {
  private readonly all: Input[];
  private index = 0;

  constructor(spec: FakeVideoNode) {
    this.all = (spec.inputs ?? [{ name: 'Camera' }]).map((input) => {
      const own = { ...spec, ...input };
      return { name: input.name, offers: new Offers(own), receiver: Receiver.of(own), decoder: Decoder.of(own) };
    });
    if (this.all.length === 0) throw new RangeError("A fake node's list of inputs must not be empty");
  }

  get current(): Input {
    return this.all[this.index] as Input;
  }

  /** `change` may refuse, and otherwise resets the format once it has called `commit`. */
  handlers(change: (commit: () => void) => void): Handlers {
    /** A node has these calls if any of its inputs has, and refuses them while another is selected. */
    const byInput = (part: 'receiver' | 'decoder', names: readonly (keyof Handlers)[]): Handlers => {
      if (!this.all.some((input) => input[part])) return {};
      const handlers = (): Handlers => (this.current[part] ?? refuse('ENODATA')).handlers(change);
      return Object.fromEntries(names.map((name) => [name, (to: never, more: never) => handlers()[name]?.(to, more)]));
    };
    return {
      VIDIOC_ENUMINPUT: (to) => {
        const { name, receiver, decoder } = this.all[to.index] ?? refuse('EINVAL');
        const capabilities =
          (receiver ? constants.V4L2_IN_CAP_DV_TIMINGS : 0) | (decoder ? constants.V4L2_IN_CAP_STD : 0);
        Object.assign(to, { name, capabilities });
      },
      VIDIOC_G_INPUT: (to) => (to.index = this.index),
      VIDIOC_S_INPUT: ({ index }) => {
        if (index >= this.all.length) refuse('EINVAL');
        if (index !== this.index) change(() => (this.index = index));
      },
      ...byInput('receiver', ['VIDIOC_QUERY_DV_TIMINGS', 'VIDIOC_G_DV_TIMINGS', 'VIDIOC_S_DV_TIMINGS']),
      ...byInput('decoder', ['VIDIOC_QUERYSTD', 'VIDIOC_G_STD', 'VIDIOC_S_STD']),
    };
  }
}
