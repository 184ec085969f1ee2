import { errno } from '../generated/errno';
import type { Mapping } from '../kernel';
import { frameMemory } from './frame-memory';
import { lendMemory } from './lent-memory';
import { libc } from './libc';
import { isMainThread } from './thread';

export const PROT_READ = 1;
export const PROT_WRITE = 2;
export const MAP_SHARED = 1;

export function map(fd: number, offset: number, length: number, protection: number): bigint | number {
  const c = libc();
  const address = c.mmap(null, length, protection, MAP_SHARED, fd, offset);
  // MAP_FAILED is all ones at any pointer width, and no page starts at an odd address.
  return address === null || address & 1n ? -c.koffi.errno() : address;
}

/**
 * Maps, copies and unmaps, and gives 0 or a negative errno. V8 ends a worker only where JavaScript calls a function of
 * its own or loops, so these three native calls must stay in one straight line.
 */
function copyOnce(fd: number, offset: number, length: number, start: bigint, to?: Uint8Array): number {
  const c = libc();
  const count = to?.length ?? 0;
  const address = c.mmap(null, length, PROT_READ, MAP_SHARED, fd, offset);
  if (address === null || address & 1n) return -c.koffi.errno();
  if (to && count > 0) c.memcpy(to, address + start, count);
  c.munmap(address, length);
  return 0;
}

function mapping(length: number, fill: (to: Uint8Array, start: bigint) => void, release?: () => void): Mapping {
  let isMapped = true;
  return {
    copy(start, count) {
      if (!isMapped) throw new Error('This buffer is no longer mapped');
      if (!(start >= 0 && count >= 0 && start + count <= length)) {
        throw new RangeError(`${count} bytes at ${start} lie outside a mapping of ${length} bytes`);
      }
      const bytes = frameMemory(count);
      if (count > 0) fill(bytes, BigInt(start));
      return bytes;
    },
    unmap() {
      if (isMapped) release?.();
      isMapped = false;
    },
  };
}

/** A mapping keeps its camera busy, and a terminated worker cannot clean up. So a worker holds none between copies. */
function mapForEachCopy(fd: number, offset: number, length: number): Mapping | number {
  const result = copyOnce(fd, offset, length, 0n);
  if (result < 0) return result;
  return mapping(length, (to, start) => {
    const failure = copyOnce(fd, offset, length, start, to);
    if (failure) throw Object.assign(new Error('This buffer can no longer be mapped'), { errno: failure });
  });
}

function mapForGood(fd: number, offset: number, length: number, protection: number): Mapping | number {
  const address = map(fd, offset, length, protection);
  if (typeof address === 'number') return address;
  const c = libc();
  return mapping(
    length,
    (to, start) => c.memcpy(to, address + start, to.length),
    () => c.munmap(address, length),
  );
}

/** Writable, so that a program that writes to a lent frame does not crash. */
function mapToLend(fd: number, offset: number, length: number): Mapping | number {
  const mapped = map(fd, offset, length, PROT_READ | PROT_WRITE);
  if (typeof mapped === 'number') return mapped;
  const memory = lendMemory(mapped, length);
  const fill = (to: Uint8Array, start: bigint): void => libc().memcpy(to, memory.address + start, to.length);
  return {
    ...mapping(length, fill, () => memory.release()),
    get lent() {
      return memory.view();
    },
  };
}

export function mmap(fd: number, offset: number, length: number, lends = false): Mapping | number {
  if (lends && isMainThread()) return mapToLend(fd, offset, length);
  const readOnly = isMainThread() ? mapForGood(fd, offset, length, PROT_READ) : mapForEachCopy(fd, offset, length);
  // The first videobuf maps only for reading and writing, and fills only buffers that stay mapped.
  return readOnly === -errno.EINVAL ? mapForGood(fd, offset, length, PROT_READ | PROT_WRITE) : readOnly;
}
