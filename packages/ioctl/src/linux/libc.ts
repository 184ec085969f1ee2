import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';

type Address = bigint | null;

export interface Libc {
  readonly koffi: typeof Koffi;
  readonly ioctl: Koffi.KoffiFunc<(fd: number, request: number, argument: Uint8Array | bigint) => number>;
  mmap(address: Address, length: number, protection: number, flags: number, fd: number, offset: number): Address;
  munmap(address: Address, length: number): number;
  mremap(from: Address, length: number, newLength: number, flags: number, to: Address): Address;
  memcpy(to: Uint8Array, from: bigint, length: number): void;
  memcpy(to: bigint, from: Uint8Array, length: number): void;
  malloc(length: number): Address;
  free(address: Address): void;
  dup3(from: number, to: number, flags: number): number;
  close(fd: number): number;
  epollWait(epoll: number, events: Uint8Array, count: number, timeout: number): number;
  epollCreate(flags: number): number;
  epollControl(epoll: number, operation: number, fd: number, event: Uint8Array): number;
}

let loaded: Libc | undefined;

/** Loads native code on first use, so that importing the package works on any host. */
export function libc(): Libc {
  return (loaded ??= load());
}

function load(): Libc {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load(null);
  const mmap = (name: string): Libc['mmap'] => library.func(`void *${name}(void *, size_t, int, int, int, int64_t)`);
  return {
    koffi,
    // Not declared variadic, because koffi cannot call those off the event loop. The kernel reads only 32 bits of the
    // request, and a signed number crosses into C without being boxed.
    ioctl: library.func('int ioctl(int, int, void *)'),
    // 32-bit glibc takes a 64-bit offset only in mmap64; musl always does, and may have no mmap64.
    mmap: attempt(() => mmap('mmap64')) ?? mmap('mmap'),
    munmap: library.func('int munmap(void *, size_t)'),
    mremap: library.func('void *mremap(void *, size_t, size_t, int, void *)'),
    memcpy: library.func('void memcpy(void *, const void *, size_t)'),
    malloc: library.func('void *malloc(size_t)'),
    free: library.func('void free(void *)'),
    dup3: library.func('int dup3(int, int, int)'),
    close: library.func('int close(int)'),
    epollWait: library.func('int epoll_wait(int, void *, int, int)'),
    epollCreate: library.func('int epoll_create1(int)'),
    epollControl: library.func('int epoll_ctl(int, int, int, void *)'),
  };
}

function attempt<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}
