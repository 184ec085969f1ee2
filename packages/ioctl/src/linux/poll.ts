import { closeSync, openSync } from 'node:fs';
import type * as Koffi from 'koffi';
import type { Poller } from '../kernel';
import { libc } from './libc';
import { isMainThread } from './thread';

const O_CLOEXEC = 0o2000000;
const [EPOLL_CTL_ADD, EPOLL_CTL_DEL] = [1, 2];
const interest = { frame: 0x1 /* EPOLLIN */, event: 0x2 /* EPOLLPRI */, output: 0x4 /* EPOLLOUT */ };

/** Gives a descriptor that Node has opened itself, and so closes when a worker is terminated. */
function createEpoll(): number {
  const c = libc();
  let owned: number;
  try {
    owned = openSync('/', 'r');
  } catch (error) {
    return (error as NodeJS.ErrnoException).errno ?? -1;
  }
  const epoll = c.epollCreate(O_CLOEXEC);
  const failure = epoll < 0 || c.dup3(epoll, owned, O_CLOEXEC) < 0 ? c.koffi.errno() : 0;
  if (epoll >= 0) c.close(epoll);
  if (failure) closeSync(owned);
  return failure ? -failure : owned;
}

// A poll handle that is garbage-collected stops polling.
const handles = new Set<Koffi.node.PollHandle>();

function onEventLoop(epoll: number, listener: () => void): Poller {
  let notice: NodeJS.Immediate | undefined;
  let [isArmed, isPolling] = [false, false];
  const tell = (): void => {
    notice = undefined;
    isArmed = false;
    try {
      listener();
    } finally {
      // Most listeners arm again at once, and stopping and starting would cost three system calls for each frame.
      if (!isArmed && handles.has(handle)) handle.stop();
      isPolling = isArmed;
    }
  };
  // koffi calls back outside Node's callback scope, where promises would not settle and exceptions would be lost.
  const ready = (): void => void (notice ??= setImmediate(tell));
  const handle = libc().koffi.node.poll(epoll, { readable: true }, ready);
  handle.stop();
  handles.add(handle);
  return {
    arm() {
      if (!isPolling) handle.start({ readable: true }, ready);
      isArmed = isPolling = true;
    },
    close() {
      clearImmediate(notice);
      handles.delete(handle);
      handle.close();
    },
  };
}

function canUseEventLoop(): boolean {
  // A koffi poll handle kills the whole process if it is open, or fires, while its worker thread is being ended.
  if (!isMainThread()) return false;
  // Bun lacks the libuv call behind it, and aborts rather than throws, so there is no way to try.
  if (process.versions.bun !== undefined) return false;
  // Deno only imitates libuv, and there a stream that waited this way has hung.
  if (process.versions.deno !== undefined) return false;
  // koffi does not promise to keep this call.
  const { node } = libc().koffi as { node?: { poll?: unknown } };
  return typeof node?.poll === 'function';
}

/** Each pause is an eighth of the wait so far, which keeps the delay small beside a frame's time. */
function onTimer(epoll: number, listener: () => void): Poller {
  const event = new Uint8Array(16);
  let timer: NodeJS.Timeout | undefined;
  function look(since: number): void {
    if (libc().epollWait(epoll, event, 1, 0) > 0) listener();
    else timer = setTimeout(look, Math.min((performance.now() - since) / 8, 16), since);
  }
  return {
    arm() {
      clearTimeout(timer);
      timer = setTimeout(look, 0, performance.now());
    },
    close: () => clearTimeout(timer),
  };
}

/**
 * The event loop cannot wait for POLLPRI, nor twice on one descriptor. So each wait has an epoll descriptor of its
 * own, which the loop sees as readable.
 */
export function poll(fd: number, what: keyof typeof interest, listener: () => void): Poller | number {
  const c = libc();
  const epoll = createEpoll();
  if (epoll < 0) return epoll;
  // struct epoll_event is 12 or 16 bytes, and starts with the mask on every ABI.
  const event = new Uint8Array(16).fill(interest[what], 0, 1);
  if (c.epollControl(epoll, EPOLL_CTL_ADD, fd, event) < 0) {
    const failure = c.koffi.errno();
    closeSync(epoll);
    return -failure;
  }
  let waiter: Poller | undefined = (canUseEventLoop() ? onEventLoop : onTimer)(epoll, listener);
  let hasJoined = false;
  return {
    arm() {
      if (!waiter) return;
      // epoll joins a driver's wait queue only when it is added, and some drivers skip that while a frame is ready. So it
      // is added anew until that has happened once with nothing ready.
      if (!hasJoined) {
        c.epollControl(epoll, EPOLL_CTL_DEL, fd, event);
        c.epollControl(epoll, EPOLL_CTL_ADD, fd, event);
        hasJoined = c.epollWait(epoll, new Uint8Array(16), 1, 0) === 0;
      }
      waiter.arm();
    },
    close() {
      if (!waiter) return;
      waiter.close();
      waiter = undefined;
      closeSync(epoll);
    },
  };
}
