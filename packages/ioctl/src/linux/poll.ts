import { closeSync } from 'node:fs';
import type * as Koffi from 'koffi';
import type { Poller } from '../kernel';
import { libc } from './libc';

const EPOLL_CLOEXEC = 0o2000000;
const EPOLL_CTL_ADD = 1;
const interest = { frame: 0x1 /* EPOLLIN */, event: 0x2 /* EPOLLPRI */ };

// A poll handle that is garbage-collected stops polling.
const open = new Set<Koffi.node.PollHandle>();

/**
 * The event loop cannot wait for POLLPRI, nor twice on one descriptor. So each wait has an epoll descriptor of its
 * own, which the loop sees as readable.
 */
export function poll(fd: number, what: 'frame' | 'event', listener: () => void): Poller | number {
  const c = libc();
  const epoll = c.epollCreate(EPOLL_CLOEXEC);
  if (epoll < 0) return -c.koffi.errno();
  // struct epoll_event is 12 or 16 bytes, and starts with the mask on every ABI.
  const event = new Uint8Array(16).fill(interest[what], 0, 1);
  if (c.epollControl(epoll, EPOLL_CTL_ADD, fd, event) < 0) {
    const failure = c.koffi.errno();
    closeSync(epoll);
    return -failure;
  }

  let notice: NodeJS.Immediate | undefined;
  const ready = (): void => {
    handle.stop();
    // koffi calls back outside Node's callback scope, where promises would not settle and exceptions would be lost.
    notice = setImmediate(listener);
  };
  const handle = c.koffi.node.poll(epoll, { readable: true }, ready);
  handle.stop();
  open.add(handle);

  return {
    arm() {
      if (open.has(handle)) handle.start({ readable: true }, ready);
    },
    close() {
      if (!open.delete(handle)) return;
      clearImmediate(notice);
      handle.close();
      closeSync(epoll);
    },
  };
}
