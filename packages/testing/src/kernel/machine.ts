import { eventTypes, constants, errno, ioctls } from '@rx-v4l2/ioctl';
import type { Abi, Attachment, Ioctl, IoctlName, Mapping, NodeEntry, OutputMapping, Poller } from '@rx-v4l2/ioctl';
import { asyncScheduler } from 'rxjs';
import type { ErrnoName, FakeDevice } from '../declare/types';
import { Refusal, refuse, type File, type Host, type PollReason } from './driver';
import type { FakeEvent, FakeKernel, FakeKernelOptions } from './interface';
import { NodeTable, type Node } from './node-table';
import { Script, type FakeCall, type FakeRule } from './script';

const errnoNames = new Map(Object.entries(errno).map(([name, value]) => [-value, name as ErrnoName]));

interface Descriptor {
  readonly node: Node;
  readonly file: File;
  /** Each looks whether its wait is over. */
  readonly pollers: Set<() => void>;
}

const wake = ({ pollers }: Pick<Descriptor, 'pollers'>): void => [...pollers].forEach((look) => look());

/** The system calls of a fake kernel. What a request means is up to the drivers. */
export class Machine implements FakeKernel {
  readonly abi: Abi;
  readonly calls: FakeCall[] = [];
  mappings = 0;
  private readonly host: Host;
  private readonly table: NodeTable;
  private readonly rules = new Script();
  private readonly requests: Map<number, Ioctl>;
  private readonly files = new Map<number, Descriptor>();
  private readonly watchers = new Set<() => void>();
  /** Wake-ups wait for the call that caused them to end, as they do in a real event loop. */
  private readonly due = new Set<Pick<Descriptor, 'pollers'>>();
  private depth = 0;
  private polls = 0;
  private nextFd = 3;

  constructor(private readonly options: FakeKernelOptions) {
    const { abi = 'x64', scheduler = asyncScheduler, version = '6.12', streams = true } = options;
    this.abi = abi;
    this.host = {
      abi,
      scheduler,
      version,
      hasClientCapabilities: version !== '6.1',
      hasStreams: streams && version !== '6.1',
    };
    this.table = new NodeTable(this.host);
    this.requests = new Map(Object.values<Ioctl>(ioctls).map((ioctl) => [ioctl.request(abi), ioctl]));
  }

  get descriptors(): number {
    return this.files.size + this.polls;
  }

  script(rule: FakeRule): () => void {
    return this.rules.add(rule);
  }

  plug(device: FakeDevice, { permitted = true } = {}): string[] {
    const paths = this.table.plug(device, permitted).map(({ entry }) => entry.path);
    this.announce();
    return paths;
  }

  unplug(path: string): void {
    const family = this.table.unplug(path);
    for (const descriptor of [...this.files.values()]) if (family.includes(descriptor.node)) this.notify(descriptor);
    this.announce();
  }

  permit(path: string, permitted = true): void {
    this.table.get(path).isPermitted = permitted;
    this.announce();
  }

  raise(path: string, event: FakeEvent): void {
    const events = this.table.get(path).driver.controls?.events;
    if (!events?.offers(event.type)) throw new RangeError(`${path} does not declare ${event.type} in its events`);
    const [id, changes] =
      event.type === 'source-change' ? [event.source ?? 0, constants.V4L2_EVENT_SRC_CH_RESOLUTION] : [0, 0];
    events.raise(eventTypes[event.type], id, changes, (to) => {
      if (event.type === 'frame-sync') to.frame_sync.frame_sequence = event.sequence;
    });
  }

  open(path: string, done: (fd: number) => void): void {
    this.perform({ name: 'open', path, offloaded: true }, done, () => {
      const node = this.table.find(path) ?? refuse('ENOENT');
      if (!node.isPermitted) refuse('EACCES');
      const pollers = new Set<() => void>();
      this.files.set(this.nextFd, { node, pollers, file: node.driver.open(() => this.notify({ pollers })) });
      return this.nextFd++;
    });
  }

  close(fd: number, done: () => void): void {
    const descriptor = this.files.get(fd);
    if (!descriptor) throw new Error(`Descriptor ${fd} was closed twice`);
    // Linux frees the descriptor even when close fails.
    this.perform(
      { name: 'close', path: descriptor.node.entry.path, offloaded: true },
      () => {
        this.files.delete(fd);
        descriptor.file.close?.();
        done();
      },
      () => 0,
    );
  }

  ioctl(fd: number, request: number, argument: Uint8Array, attachments?: readonly Attachment[]): number {
    let result = 0;
    this.request(false, fd, request, argument, attachments, (value) => (result = value));
    return result;
  }

  ioctlAsync(
    fd: number,
    request: number,
    argument: Uint8Array,
    attachments: readonly Attachment[] | undefined,
    done: (result: number) => void,
  ): void {
    this.request(true, fd, request, argument, attachments, done);
  }

  mmapOutput(fd: number, offset: number, length: number): OutputMapping | number {
    return this.mmap(fd, offset, length);
  }

  pollOutput(fd: number, listener: () => void): Poller | number {
    return this.poll(fd, 'output', listener);
  }

  mmap(fd: number, offset: number, length: number, lends = false): (Mapping & OutputMapping) | number {
    const descriptor = this.files.get(fd);
    if (!descriptor) return -errno.EBADF;
    let result = 0;
    let mapping: (Mapping & OutputMapping) | undefined;
    this.perform(
      { name: 'mmap', path: descriptor.node.entry.path, offloaded: false },
      (value) => (result = value),
      () => {
        mapping = (!descriptor.node.isGone && descriptor.file.mmap?.(offset, length)) || refuse('ENODEV');
        this.mappings++;
        return 0;
      },
    );
    if (result < 0) return result;
    return {
      get lent() {
        return lends ? mapping?.lent : undefined;
      },
      copy: (start, count) => {
        if (!mapping) throw new Error('This buffer is no longer mapped');
        return mapping.copy(start, count);
      },
      write: (bytes) => {
        if (!mapping) throw new Error('This buffer is no longer mapped');
        mapping.write(bytes);
      },
      unmap: () => {
        if (mapping) this.mappings--;
        mapping = undefined;
      },
    };
  }

  poll(fd: number, what: PollReason, listener: () => void): Poller | number {
    const descriptor = this.files.get(fd);
    if (!descriptor) return -errno.EBADF;
    let isArmed = false;
    const look = (): void => {
      if (!isArmed || !(descriptor.node.isGone || descriptor.file.isReady?.(what))) return;
      isArmed = false;
      listener();
    };
    descriptor.pollers.add(look);
    this.polls++;
    return {
      arm: () => {
        isArmed = descriptor.pollers.has(look);
        look();
      },
      close: () => {
        isArmed = false;
        if (descriptor.pollers.delete(look)) this.polls--;
      },
    };
  }

  timer(milliseconds: number, listener: () => void): () => void {
    const action = this.host.scheduler.schedule(listener, milliseconds);
    return () => action.unsubscribe();
  }

  nodes(): readonly NodeEntry[] {
    return this.table.all.map(({ entry }) => entry);
  }

  node(path: string): NodeEntry | undefined {
    return this.table.find(path)?.entry;
  }

  watch(listener: () => void): () => void {
    const watcher = (): void => listener();
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  private announce(): void {
    this.notify({ pollers: this.watchers });
  }

  private notify(waiting: Pick<Descriptor, 'pollers'>): void {
    if (this.depth > 0) this.due.add(waiting);
    else wake(waiting);
  }

  private request(
    offloaded: boolean,
    fd: number,
    request: number,
    argument: Uint8Array,
    attachments: readonly Attachment[] | undefined,
    done: (result: number) => void,
  ): void {
    const descriptor = this.files.get(fd);
    const ioctl = this.requests.get(request);
    if (!descriptor) return done(-errno.EBADF);
    if (!ioctl) return done(-errno.ENOTTY);
    if (argument.length < ioctl.struct.size(this.abi)) return done(-errno.EFAULT);
    const name = ioctl.name as IoctlName;
    const view = ioctl.struct.view(this.abi, argument);
    const where = name.startsWith('VIDIOC_SUBDEV') &&
      'which' in view && {
        which: view.which === constants.V4L2_SUBDEV_FORMAT_TRY ? ('try' as const) : ('active' as const),
        ...('pad' in view && { pad: view.pad as number }),
      };
    this.perform({ name, path: descriptor.node.entry.path, ...where, offloaded }, done, () => {
      if (descriptor.node.isGone) refuse('ENODEV');
      (descriptor.file.handlers[name] ?? refuse('ENOTTY'))(view as never, attachments ?? []);
      return 0;
    });
  }

  private perform(call: FakeCall, done: (result: number) => void, work: () => number): void {
    if (this.options.log !== false) this.calls.push(call);
    const { error, latency } = this.rules.play(call);
    const finish = (): void => {
      let result: number;
      this.depth++;
      try {
        result = error ? -errno[error] : work();
      } catch (thrown) {
        if (!(thrown instanceof Refusal)) throw thrown;
        result = thrown.result;
      } finally {
        this.depth--;
      }
      if (result < 0) Object.assign(call, { error: errnoNames.get(result) });
      done(result);
      for (const waiting of this.due) if (this.due.delete(waiting)) wake(waiting);
    };
    if (call.offloaded && latency > 0) this.host.scheduler.schedule(finish, latency);
    else finish();
  }
}
