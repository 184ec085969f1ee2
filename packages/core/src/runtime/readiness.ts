import type { Poller } from '@rx-v4l2/ioctl';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from './handle';
import type { Task } from './task';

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
  private wake: (() => void) | undefined;
  private isInterrupted = false;

  constructor(
    private readonly handle: Handle,
    private readonly what: 'frame' | 'event',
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
    const poller = (this.poller ??= this.open());
    yield* scope.waitWhileOpen((resolve) => {
      this.wake = () => {
        this.wake = undefined;
        resolve();
      };
      if (this.isInterrupted) this.wake();
      else poller.arm();
      return () => (this.wake = undefined);
    });
    this.isInterrupted = false;
  }

  /** Ends this wait, or the next, although the node may have nothing. */
  interrupt(): void {
    this.isInterrupted = true;
    this.wake?.();
  }

  close(): void {
    this.poller?.close();
    if (typeof this.stopWatching === 'function') this.stopWatching();
  }

  private open(): Poller {
    const { scope, fd, path } = this.handle;
    const poller = scope.kernel.poll(fd, this.what, () => this.wake?.());
    if (typeof poller === 'number') throw kernelError(poller, { path, syscall: 'poll' });
    if (this.what === 'event' && !scope.kernel.pollEndsAtUnplug)
      this.stopWatching = scope.kernel.watch(() => this.interrupt());
    return poller;
  }
}
