import type { OutputMapping } from '../kernel';
import { libc } from './libc';
import { map, MAP_SHARED, PROT_READ, PROT_WRITE } from './mmap';
import { isMainThread } from './thread';

/** Gives 0 or a negative errno. Like `copyOnce`, its native calls must stay in one straight line. */
function writeOnce(fd: number, offset: number, length: number, bytes: Uint8Array): number {
  const c = libc();
  const count = bytes.length;
  const address = c.mmap(null, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
  if (address === null || address & 1n) return -c.koffi.errno();
  if (count > 0) c.memcpy(address, bytes, count);
  c.munmap(address, length);
  return 0;
}

function mapping(length: number, store: (bytes: Uint8Array) => void, release?: () => void): OutputMapping {
  let isMapped = true;
  return {
    write(bytes) {
      if (!isMapped) throw new Error('This buffer is no longer mapped');
      if (bytes.byteLength > length)
        throw new RangeError(`${bytes.byteLength} bytes do not fit a mapping of ${length}`);
      if (bytes.length > 0) store(bytes);
    },
    unmap() {
      if (isMapped) release?.();
      isMapped = false;
    },
  };
}

/** A mapping keeps its device busy, and a terminated worker cannot clean up. So a worker holds none between writes. */
function mapForEachWrite(fd: number, offset: number, length: number): OutputMapping | number {
  const result = writeOnce(fd, offset, length, new Uint8Array());
  if (result < 0) return result;
  return mapping(length, (bytes) => {
    const failure = writeOnce(fd, offset, length, bytes);
    if (failure) throw Object.assign(new Error('This buffer can no longer be mapped'), { errno: failure });
  });
}

export function mmapOutput(fd: number, offset: number, length: number): OutputMapping | number {
  if (!isMainThread()) return mapForEachWrite(fd, offset, length);
  const address = map(fd, offset, length, PROT_READ | PROT_WRITE);
  if (typeof address === 'number') return address;
  const c = libc();
  return mapping(
    length,
    (bytes) => c.memcpy(address, bytes, bytes.length),
    () => c.munmap(address, length),
  );
}
