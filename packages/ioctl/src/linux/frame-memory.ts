// V8 frees dead frames about 32 MB at a time. glibc would give that memory back to the kernel, and every page of the next
// frames would then fault and be zeroed, which costs several times as much as the copy.
import { libc } from './libc';

/** Smaller frames take few pages each. */
const LARGE_FRAME_BYTES = 128 << 10;
/** glibc learns from freed blocks of up to 32 MB. */
const SAMPLE_BYTES = 31 << 20;

let isPrepared = false;

/**
 * Once glibc has freed a block of some size, it keeps up to twice that for reuse. Unlike `mallopt`, this yields to the
 * user's own `MALLOC_` settings, and does nothing on other allocators. The block is never touched, so it takes no memory.
 */
function keepFreedMemory(): void {
  const c = libc();
  c.free(c.malloc(SAMPLE_BYTES));
}

/** Memory of a frame's own, which can be transferred. It is not zeroed. */
export function frameMemory(length: number): Buffer<ArrayBuffer> {
  if (!isPrepared && length >= LARGE_FRAME_BYTES) {
    isPrepared = true;
    keepFreedMemory();
  }
  return Buffer.allocUnsafeSlow(length);
}
