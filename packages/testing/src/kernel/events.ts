import type { DeviceEvent } from '@rx-v4l2/core';
import { eventTypes, constants as c } from '@rx-v4l2/ioctl';
import { clockOf, refuse, splitTime, type ArgumentOf, type Handlers, type Host } from './driver';

type Payload = (to: ArgumentOf<'VIDIOC_DQEVENT'>['u']) => void;

interface Pending {
  readonly type: number;
  readonly id: number;
  readonly changes: number;
  readonly time: [number, number];
  readonly write: Payload;
}

/** One handle's subscriptions and waiting events. */
export interface Listener {
  readonly flags: Map<string, number>;
  queue: Pending[];
  readonly wake: () => void;
}

/** A node's events. */
export class Events {
  private readonly listeners = new Set<Listener>();

  constructor(
    private readonly host: Host,
    private readonly offered: readonly DeviceEvent['type'][],
    private readonly hasControl: (id: number) => boolean,
  ) {}

  offers(type: DeviceEvent['type']): boolean {
    return this.offered.includes(type);
  }

  /** The kernel keeps one event for each subscription, and folds an older one's changes into the newer. */
  raise(type: number, id: number, changes: number, write: Payload, origin?: Listener): void {
    for (const listener of [...this.listeners]) {
      const flags = listener.flags.get(`${type}:${id}`);
      if (flags === undefined || (listener === origin && !(flags & c.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK))) continue;
      const older = listener.queue.find((event) => event.type === type && event.id === id);
      const event = {
        type,
        id,
        changes: changes | (older?.changes ?? 0),
        time: splitTime(clockOf(this.host), 1e9),
        write,
      };
      listener.queue = [...listener.queue.filter((other) => other !== older), event];
      listener.wake();
    }
  }

  open(wake: () => void): { listener: Listener; handlers: Handlers; close: () => void } {
    const listener: Listener = { flags: new Map(), queue: [], wake };
    this.listeners.add(listener);
    let sequence = 0;
    const handlers: Handlers = {
      VIDIOC_SUBSCRIBE_EVENT: ({ type, id, flags }) => {
        if (!this.offered.some((name) => eventTypes[name] === type)) refuse('EINVAL');
        if (type === eventTypes.control && !this.hasControl(id)) refuse('EINVAL');
        listener.flags.set(`${type}:${id}`, flags);
      },
      VIDIOC_UNSUBSCRIBE_EVENT: ({ type, id }) => {
        listener.flags.delete(`${type}:${id}`);
        listener.queue = listener.queue.filter((event) => event.type !== type || event.id !== id);
      },
      VIDIOC_DQEVENT: (to) => {
        const { type, id, changes, time, write } = listener.queue.shift() ?? refuse('ENOENT');
        Object.assign(to, { type, id, sequence: sequence++, pending: listener.queue.length });
        [to.timestamp.tv_sec, to.timestamp.tv_nsec] = time;
        // Control and source events both begin with their changes.
        to.u.ctrl.changes = changes;
        write(to.u);
      },
    };
    return { listener, handlers: this.offered.length ? handlers : {}, close: () => this.listeners.delete(listener) };
  }
}
