import { eventTypes, constants, errno, ioctls, type ViewOf } from '@rx-v4l2/ioctl';
import { filter, map, share, switchMap, type Observable } from 'rxjs';
import type { ListedControl } from '../device/control-values';
import { allControls, findControl } from '../device/control-list';
import type { Scoped } from '../device/target';
import type { Handle } from '../runtime/handle';
import { Readiness } from '../runtime/readiness';
import { shield, type Task } from '../runtime/task';
import { oneOf, record } from '../values/arguments';
import { readEvent, type DeviceEvent, type EventOptions } from './event';

const { VIDIOC_SUBSCRIBE_EVENT: SUBSCRIBE, VIDIOC_UNSUBSCRIBE_EVENT: UNSUBSCRIBE, VIDIOC_DQEVENT: DEQUEUE } = ioctls;
/** A source change is for one pad or input, and the kernel does not say which there are. */
const SOURCES = 16;

type RawEvent = ViewOf<typeof DEQUEUE.struct>;

interface Topic {
  readonly type: number;
  readonly id: number;
  readonly control?: ListedControl;
}

const keyOf = ({ type, id }: Topic): string => `${type}:${id}`;

/** A handle has one queue of events, and one subscription to each topic, for all of its subscribers. */
class EventQueue {
  readonly events: Observable<RawEvent>;
  private readonly users = new Map<string, number>();

  constructor(private readonly handle: Handle) {
    this.events = handle.scope.observe<RawEvent>((emit) => this.pump(emit)).pipe(share());
  }

  /** Whether the driver has the topic. Subscribing twice is harmless. */
  *join(topic: Topic): Task<boolean> {
    this.count(topic, 1);
    const result = yield* this.send(SUBSCRIBE, topic);
    if (result === 0) return true;
    if (result === -errno.EINVAL || result === -errno.ENOTTY) return false;
    throw this.handle.error(result, SUBSCRIBE);
  }

  *leave(topics: readonly Topic[]): Task {
    // A failure is ignored, because the kernel drops the subscription anyway when the node is closed.
    for (const topic of topics) if (this.count(topic, -1) === 0) yield* this.send(UNSUBSCRIBE, topic);
  }

  private count(topic: Topic, change: number): number {
    const users = (this.users.get(keyOf(topic)) ?? 0) + change;
    this.users.set(keyOf(topic), users);
    return users;
  }

  private send(ioctl: typeof SUBSCRIBE, { type, id }: Topic): Task<number> {
    // Without the flag, a change made through this handle would not be heard.
    const flags = constants.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK;
    const argument = Object.assign(ioctl.struct.create(this.handle.abi), { type, id, flags });
    // A webcam's driver needs the lock of its controls for this, which any process may be holding across a USB request.
    return this.handle.attempt(ioctl, argument, { slow: this.handle.mayBeOnUsb && type === eventTypes.control });
  }

  private *pump(emit: (event: RawEvent) => void): Task {
    const { handle } = this;
    const readiness = new Readiness(handle, 'event');
    try {
      for (;;) {
        yield* readiness.next();
        const event = DEQUEUE.struct.create(handle.abi);
        const result = yield* handle.attempt(DEQUEUE, event);
        if (result === 0) emit(event);
        else if (result !== -errno.ENOENT) throw handle.error(result, DEQUEUE);
      }
    } finally {
      readiness.close();
    }
  }
}

const queues = new WeakMap<Handle, EventQueue>();

function* topicsOf(handle: Handle, type: DeviceEvent['type'], wanted: EventOptions['controls']): Task<Topic[]> {
  if (type !== 'control') {
    return Array.from({ length: type === 'source-change' ? SOURCES : 1 }, (_, id) => ({ type: eventTypes[type], id }));
  }
  const controls = wanted ? [] : yield* allControls(handle);
  for (const one of wanted ?? []) controls.push(yield* findControl(handle, one));
  return controls.map((control) => ({ type: eventTypes.control, id: control.id, control }));
}

function readOptions(options: EventOptions): { types: DeviceEvent['type'][]; areRequired: boolean } {
  const { types, controls } = record('options', options, ['types', 'controls']);
  for (const [name, list] of Object.entries({ types, controls })) {
    if (list !== undefined && (!Array.isArray(list) || list.length === 0))
      throw new TypeError(`${name} must be a list that is not empty`);
  }
  const all = Object.keys(eventTypes) as DeviceEvent['type'][];
  const asked = types?.map((type) => oneOf('An event type', type, all)) ?? (controls && ['control' as const]);
  return { types: asked ?? all, areRequired: asked !== undefined };
}

export function events(
  { scope, open }: Scoped<{ handle: Handle }>,
  options: EventOptions = {},
): Observable<DeviceEvent> {
  // Emits once the topics are joined, and leaves them at the unsubscribe.
  const joined = scope.observe<{ queue: EventQueue; topics: Map<string, Topic> }>(function* (emit) {
    const { types, areRequired } = readOptions(options);
    const { handle } = yield* open();
    const queue = queues.get(handle) ?? new EventQueue(handle);
    queues.set(handle, queue);
    const asked: Topic[] = [];
    const topics = new Map<string, Topic>();
    const lacks = (what: string): Error =>
      handle.error(-errno.EINVAL, SUBSCRIBE, { kind: 'unsupported', advice: `The driver has no ${what}.` });
    function* join(): Task {
      for (const type of types) {
        let isOffered = false;
        for (const topic of yield* topicsOf(handle, type, options.controls)) {
          asked.push(topic);
          if (!(yield* queue.join(topic))) break;
          topics.set(keyOf(topic), topic);
          isOffered = true;
        }
        if (areRequired && !isOffered) throw lacks(`${type} events`);
      }
      if (topics.size === 0) throw lacks('events');
    }
    try {
      // On a webcam this takes a while, and a control that is set after the subscribe must still be heard.
      yield* handle.mayBeOnUsb ? scope.turns.take({ nodes: [handle.node] }, join()) : join();
      emit({ queue, topics });
      yield* scope.waitWhileOpen(() => () => undefined);
    } finally {
      yield* shield(queue.leave(asked));
    }
  });
  return joined.pipe(
    switchMap(({ queue, topics }) =>
      queue.events.pipe(
        filter((raw) => topics.has(keyOf(raw))),
        map((raw) => readEvent(raw, topics.get(keyOf(raw))?.control)),
      ),
    ),
  );
}
