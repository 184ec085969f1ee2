import type { Poller } from '@rx-v4l2/ioctl';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from './handle';
import type { Task } from './task';

/** Waits on the event loop for a node to have something, or to fail. */
export class Readiness {
  private readonly poller: Poller;
  private wake: (() => void) | undefined;

  constructor(
    private readonly handle: Handle,
    what: 'frame' | 'event',
  ) {
    const poller = handle.scope.kernel.poll(handle.fd, what, () => this.wake?.());
    if (typeof poller === 'number') throw kernelError(poller, { path: handle.path, syscall: 'poll' });
    this.poller = poller;
  }

  next(): Task {
    return this.handle.scope.waitWhileOpen((resolve) => {
      this.wake = resolve;
      this.poller.arm();
      return () => (this.wake = undefined);
    });
  }

  close(): void {
    this.poller.close();
  }
}
