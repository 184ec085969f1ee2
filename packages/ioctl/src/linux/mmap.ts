import type { Mapping } from '../kernel';
import { libc } from './libc';

const PROT_READ = 1;
const MAP_SHARED = 1;

export function mmap(fd: number, offset: number, length: number): Mapping | number {
  const c = libc();
  let address = c.mmap(null, length, PROT_READ, MAP_SHARED, fd, offset);
  // MAP_FAILED is all ones at any pointer width, and no page starts at an odd address.
  if (address === null || address & 1n) return -c.koffi.errno();
  return {
    copy(start, count) {
      if (address === null) throw new Error('This buffer is no longer mapped');
      if (!(start >= 0 && count >= 0 && start + count <= length)) {
        throw new RangeError(`${count} bytes at ${start} lie outside a mapping of ${length} bytes`);
      }
      const bytes = Buffer.allocUnsafeSlow(count);
      if (count > 0) c.memcpy(bytes, address + BigInt(start), count);
      return bytes;
    },
    unmap() {
      if (address !== null) c.munmap(address, length);
      address = null;
    },
  };
}
