import { close, constants, open as openFile, stat, watch as watchFolder } from 'node:fs';
import { release } from 'node:os';
import { errno } from '../generated/errno';
import type { Kernel } from '../kernel';
import type { Abi } from '../layout/abi';
import { ioctl, ioctlAsync } from './ioctl';
import { mmap } from './mmap';
import { mmapOutput } from './mmap-output';
import { poll } from './poll';
import { isForeign, mayBeOnUsb, node, nodes } from './sysfs';
import { settle } from './unplugging';

const abis: Partial<Record<string, Abi>> = {
  x64: 'x64',
  arm64: 'arm64',
  arm: 'arm',
  ia32: 'ia32',
  riscv64: 'x64',
  loong64: 'x64',
};

// PowerPC and MIPS number their ioctls another way.
const isSupported = (): boolean => process.platform === 'linux' && abis[process.arch] !== undefined;

function isAtLeast(major: number, minor: number): boolean {
  const [own = 0, ownMinor = 0] = release().split(/\D/).map(Number);
  return own > major || (own === major && ownMinor >= minor);
}

const failure = (error: unknown): number => (error as NodeJS.ErrnoException).errno ?? -errno.EIO;

function open(path: string, done: (fd: number) => void): void {
  if (!isSupported()) return done(-errno.ENOSYS);
  const { O_RDWR, O_NONBLOCK, O_NOCTTY } = constants;
  stat(path, (statError, stats) => {
    if (statError) return done(failure(statError));
    if (isForeign(stats)) return done(-errno.ENOTTY);
    openFile(path, O_RDWR | O_NONBLOCK | O_NOCTTY, (error, fd) => {
      if (error?.code === 'EINTR') open(path, done);
      else if (!error) done(fd);
      else if (['EACCES', 'EPERM', 'EBUSY'].includes(error.code ?? '') || !mayBeOnUsb(stats)) done(failure(error));
      else settle(failure(error), (answer) => stat(path, (_, now) => answer(now?.ino !== stats.ino)), done);
    });
  });
}

/** The kernel itself creates the nodes in /dev, so this sees them with or without udev. */
function watch(listener: () => void): (() => void) | number {
  if (!isSupported()) return -errno.ENOSYS;
  try {
    let again: NodeJS.Timeout | undefined;
    const watcher = watchFolder('/dev', (_, name) => {
      if (name && !/^(video|media|v4l-|radio|vbi|swradio)/.test(name)) return;
      // Older kernels create a node a moment before it can be opened, and nothing marks that moment.
      clearTimeout(again);
      again = setTimeout(listener, 250);
      listener();
    });
    watcher.on('error', listener);
    return () => {
      clearTimeout(again);
      watcher.close();
    };
  } catch (error) {
    return failure(error);
  }
}

/**
 * The running Linux kernel: the default everywhere. It loads native code at its first ioctl. On any other host,
 * `open` and `watch` give ENOSYS.
 */
export const linuxKernel: Kernel = {
  abi: abis[process.arch] ?? 'x64',
  open,
  // Linux frees the descriptor even when close reports an error, so there is nothing to do about one.
  close: (fd, done) => close(fd, () => done()),
  ioctl,
  ioctlAsync,
  mmap,
  poll,
  mmapOutput,
  pollOutput: (fd, listener) => poll(fd, 'output', listener),
  pollEndsAtUnplug: isAtLeast(5, 12),
  nodes,
  node,
  watch,
};
