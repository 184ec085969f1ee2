import { errno, type Abi, type Attachment, type Ioctl, type Members, type View } from '@rx-v4l2/ioctl';
import { kernelError, type Circumstances } from '../errors/kernel-error';
import type { V4l2Error } from '../errors/v4l2-error';
import type { Scope } from './scope';
import { shield, wait, type Task } from './task';

const INTERRUPTED = -errno.EINTR;

export interface CallOptions {
  /** The call can wait on hardware, so it must leave the event loop. */
  readonly slow?: boolean;
  readonly attachments?: readonly Attachment[];
  /** Which part of the device, for an error's message. */
  readonly part?: string;
}

interface Job extends CallOptions {
  readonly request: number;
  readonly argument: Uint8Array;
  readonly resolve: (result: number) => void;
  readonly reject: (error: unknown) => void;
}

/** An open node. Its calls are made one at a time, in the order that they were asked for. */
export class Handle {
  readonly abi: Abi;
  /** The path without symbolic links: the same for every handle on this node. */
  readonly node: string;
  private readonly activity: { inFlight: number };
  private readonly queue: Job[] = [];
  private inFlight = false;
  private draining = false;

  private constructor(
    readonly scope: Scope,
    readonly path: string,
    readonly fd: number,
  ) {
    this.abi = scope.kernel.abi;
    this.node = /^\/dev\/(video|media|v4l-subdev)\d+$/.test(path) ? path : (scope.kernel.node(path)?.path ?? path);
    this.activity = scope.turns.activityOf(this.node);
    scope.resources.add(this);
  }

  static *open(scope: Scope, path: string): Task<Handle> {
    const fd = yield* wait<number>((resolve) => scope.kernel.open(path, resolve));
    if (fd < 0) throw kernelError(fd, { path, syscall: 'open' });
    return new Handle(scope, path, fd);
  }

  /** Callers have no call in flight: a task sees each of its calls end, cancelled or not. */
  *close(): Task {
    if (this.scope.resources.delete(this)) yield* shield(wait((resolve) => this.scope.kernel.close(this.fd, resolve)));
  }

  /** Whether a quick call may be made here and now. A slow call on any handle may hold the driver's lock. */
  get isFree(): boolean {
    return this.activity.inFlight === 0 && this.queue.length === 0 && !this.scope.offloadsAll;
  }

  /** Only while {@link isFree}. */
  callNow(request: number, argument: Uint8Array, attachments?: readonly Attachment[]): number {
    let result: number;
    do result = this.scope.kernel.ioctl(this.fd, request, argument, attachments);
    while (result === INTERRUPTED);
    return result;
  }

  /** Gives 0 or a negative errno. */
  attempt(ioctl: Ioctl, argument: { bytes: Uint8Array }, options: CallOptions = {}): Task<number> {
    const request = ioctl.request(this.abi);
    return wait((resolve, reject) => {
      if (!options.slow && this.isFree) return resolve(this.callNow(request, argument.bytes, options.attachments));
      this.queue.push({ ...options, request, argument: argument.bytes, resolve, reject });
      this.drain();
    });
  }

  /** Fills a zeroed argument, makes the call, and gives the driver's answer or throws. */
  *call<M extends Members>(ioctl: Ioctl<M>, fill?: (argument: View<M>) => void, options?: CallOptions): Task<View<M>> {
    const argument = ioctl.struct.create(this.abi);
    fill?.(argument);
    yield* this.send(ioctl, argument, options);
    return argument;
  }

  *send(ioctl: Ioctl, argument: { bytes: Uint8Array }, options?: CallOptions): Task {
    const result = yield* this.attempt(ioctl, argument, options);
    if (result < 0) throw this.error(result, ioctl, { part: options?.part });
  }

  error(result: number, ioctl: Ioctl, circumstances?: Partial<Circumstances>): V4l2Error {
    return kernelError(result, { path: this.path, request: ioctl.name, ...circumstances });
  }

  private drain(): void {
    if (this.draining) return;
    this.draining = true;
    try {
      for (let job; !this.inFlight && (job = this.queue.shift());) this.start(job);
    } finally {
      this.draining = false;
    }
  }

  private start(job: Job): void {
    const { request, argument, attachments } = job;
    try {
      if (!job.slow && !this.scope.offloadsAll && this.activity.inFlight === 0) {
        return job.resolve(this.callNow(request, argument, attachments));
      }
      this.setInFlight(true);
      this.scope.kernel.ioctlAsync(this.fd, request, argument, attachments, (result) => {
        this.setInFlight(false);
        if (result === INTERRUPTED) this.queue.unshift(job);
        else job.resolve(result);
        this.drain();
      });
    } catch (error) {
      this.setInFlight(false);
      job.reject(error);
    }
  }

  private setInFlight(inFlight: boolean): void {
    this.activity.inFlight += Number(inFlight) - Number(this.inFlight);
    this.inFlight = inFlight;
  }
}
