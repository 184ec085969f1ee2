import { errno, type Poller } from '@rx-v4l2/ioctl';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from './handle';
import type { Task, Wait } from './task';

/** Runs a call that starts or stops a stream. A webcam's driver holds the lock that its poll needs all the while. */
export function* switchingStream<T>({ activity }: Handle, call: Task<T>): Task<T> {
  activity.switching++;
  try {
    return yield* call;
  } finally {
    if (--activity.switching === 0) for (const resume of [...activity.afterSwitch]) resume();
  }
}

/** Waits on the event loop for a node to have something, or to fail. */
export class Readiness {
  private poller: Poller | undefined;
  private stopWatching: (() => void) | number | undefined;
  private leaveScope: (() => void) | undefined;
  /** The ways to end the wait that is going on. */
  private resolve: (() => void) | undefined;
  private reject: ((error: unknown) => void) | undefined;
  private isInterrupted = false;

  constructor(
    private readonly handle: Handle,
    private readonly what: 'frame' | 'event' | 'output',
  ) {}

  *next(): Task {
    const { scope, activity } = this.handle;
    while (activity.switching > 0) {
      yield* scope.waitWhileOpen((resolve) => {
        const resume = (): void => void (activity.afterSwitch.delete(resume) && resolve());
        activity.afterSwitch.add(resume);
        return () => activity.afterSwitch.delete(resume);
      });
    }
    this.poller ??= this.open();
    yield this.wait;
    this.isInterrupted = false;
  }

  // These are made once, because a stream waits for every frame.
  private readonly wait: Wait = (resolve, reject) => {
    const { scope } = this.handle;
    if (scope.hasEnded) return reject(scope.endedError());
    if (this.isInterrupted) return resolve(undefined);
    this.resolve = resolve as () => void;
    this.reject = reject;
    this.poller?.arm();
    return this.forget;
  };

  private readonly forget = (): void => void (this.resolve = this.reject = undefined);

  private readonly wake = (): void => {
    const { resolve } = this;
    this.forget();
    resolve?.();
  };

  /** Ends this wait, or the next, although the node may have nothing. */
  interrupt(): void {
    this.isInterrupted = true;
    this.wake();
  }

  close(): void {
    this.poller?.close();
    this.leaveScope?.();
    if (typeof this.stopWatching === 'function') this.stopWatching();
  }

  private open(): Poller {
    const { scope, fd, path } = this.handle;
    const poller =
      this.what === 'output'
        ? (scope.kernel.pollOutput?.(fd, this.wake) ?? -errno.ENOTTY)
        : scope.kernel.poll(fd, this.what, this.wake);
    if (typeof poller === 'number') throw kernelError(poller, { path, syscall: 'poll' });
    if (this.what === 'event' && !scope.kernel.pollEndsAtUnplug)
      this.stopWatching = scope.kernel.watch(() => this.interrupt());
    // A wait that may never end must not keep the scope's descriptors open.
    this.leaveScope = scope.onEnd(() => {
      const { reject } = this;
      this.forget();
      reject?.(scope.endedError());
    });
    return poller;
  }
}
