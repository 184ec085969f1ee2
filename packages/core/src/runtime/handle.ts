import { errno, ioctls, type Abi, type Attachment, type Ioctl, type Members, type View } from '@rx-v4l2/ioctl';
import { kernelError, type Circumstances } from '../errors/kernel-error';
import type { V4l2Error } from '../errors/v4l2-error';
import type { Scope } from './scope';
import { shield, wait, type Task } from './task';
import type { Activity } from './turns';

const INTERRUPTED = -errno.EINTR;
/** What a request gives when its device is unplugged under it. */
const CUT_OFF: readonly number[] = [-errno.EIO, -errno.EPROTO, -errno.EPIPE];

export interface CallOptions {
  /** The call can wait on hardware, so it must leave the event loop. */
  readonly slow?: boolean;
  /** The call passes a buffer, so it does not wait behind the handle's other calls. */
  readonly passesBuffer?: boolean;
  readonly attachments?: readonly Attachment[];
  /** Which part of the device, for an error's message. */
  readonly part?: string;
}

interface QueuedCall extends CallOptions {
  readonly request: number;
  readonly argument: Uint8Array;
  readonly resolve: (result: number) => void;
  readonly reject: (error: unknown) => void;
}

/** Calls that are made one at a time, in the order that they were asked for. */
interface Lane {
  readonly queue: QueuedCall[];
  inFlight: boolean;
  draining: boolean;
}

const newLane = (): Lane => ({ queue: [], inFlight: false, draining: false });

/** An open node. Calls that pass buffers wait in a queue of their own, so that a slow control cannot hold frames up. */
export class Handle {
  readonly abi: Abi;
  /** The path without symbolic links: the same for every handle on this node. */
  readonly node: string;
  isVideo = false;
  private isLocal: boolean | undefined;
  readonly activity: Activity;
  private readonly main = newLane();
  private readonly buffers = newLane();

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

  /** No call can be running on the node by now, because even a cancelled task waits for its call to end. */
  *close(): Task {
    if (this.scope.resources.delete(this)) yield* shield(wait((resolve) => this.scope.kernel.close(this.fd, resolve)));
  }

  /** On a webcam even a question about a control goes over USB, and can fail. */
  get mayBeOnUsb(): boolean {
    return this.isVideo && !(this.isLocal ??= this.scope.kernel.node(this.path)?.isLocal ?? false);
  }

  /** Whether a quick call may be made here and now. A slow call on any handle may hold the driver's lock. */
  get isFree(): boolean {
    return this.activity.inFlight === 0 && this.main.queue.length === 0 && !this.scope.offloadsAll;
  }

  /** Only while {@link isFree}. */
  callNow(request: number, argument: Uint8Array, attachments?: readonly Attachment[]): number {
    let result: number;
    do result = this.scope.kernel.ioctl(this.fd, request, argument, attachments);
    while (result === INTERRUPTED);
    return result;
  }

  /** Gives 0 or a negative errno. */
  *attempt(ioctl: Ioctl, argument: { bytes: Uint8Array }, options: CallOptions = {}): Task<number> {
    const result = yield* this.submit(ioctl, argument.bytes, options);
    return result < 0 ? yield* this.noticeUnplug(result, options) : result;
  }

  /** Gives ENODEV in place of an errno that only means that the device was unplugged during the call. */
  *noticeUnplug(result: number, options: CallOptions): Task<number> {
    if (result === -errno.ESHUTDOWN) return -errno.ENODEV;
    return CUT_OFF.includes(result) && (yield* this.isGone(options)) ? -errno.ENODEV : result;
  }

  /** A node that is gone gives ENODEV for any request, even one of another kind of node. */
  *isGone({ passesBuffer }: CallOptions = {}): Task<boolean> {
    const { VIDIOC_QUERYCAP: query } = ioctls;
    return (yield* this.submit(query, query.struct.create(this.abi).bytes, { passesBuffer })) === -errno.ENODEV;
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

  private submit(ioctl: Ioctl, argument: Uint8Array, options: CallOptions): Task<number> {
    const request = ioctl.request(this.abi);
    return wait((resolve, reject) => {
      if (!options.slow && this.isFree) return resolve(this.callNow(request, argument, options.attachments));
      const lane = options.passesBuffer ? this.buffers : this.main;
      lane.queue.push({ ...options, request, argument, resolve, reject });
      this.drain(lane);
    });
  }

  private drain(lane: Lane): void {
    if (lane.draining) return;
    lane.draining = true;
    try {
      while (!lane.inFlight) {
        const call = lane.queue.shift();
        if (!call) break;
        this.start(lane, call);
      }
    } finally {
      lane.draining = false;
    }
  }

  private start(lane: Lane, call: QueuedCall): void {
    const { request, argument, attachments } = call;
    try {
      if (!call.slow && !this.scope.offloadsAll && this.activity.inFlight === 0) {
        return call.resolve(this.callNow(request, argument, attachments));
      }
      this.setInFlight(lane, true);
      this.scope.kernel.ioctlAsync(this.fd, request, argument, attachments, (result) => {
        this.setInFlight(lane, false);
        if (result === INTERRUPTED) lane.queue.unshift(call);
        else call.resolve(result);
        this.drain(lane);
      });
    } catch (error) {
      this.setInFlight(lane, false);
      call.reject(error);
    }
  }

  private setInFlight(lane: Lane, inFlight: boolean): void {
    this.activity.inFlight += Number(inFlight) - Number(lane.inFlight);
    lane.inFlight = inFlight;
  }
}
