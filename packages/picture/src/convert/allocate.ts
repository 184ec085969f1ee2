/** The largest block from which glibc learns, less a margin for its own header. */
const LARGE_BLOCK = 32 * 1024 * 1024 - 65536;

let count = 0;

/**
 * Memory for one picture.
 *
 * glibc gives freed memory back to the kernel once there is twice as much as the largest block that it has seen freed.
 * A garbage collection frees many pictures at once, so a stream would fault in every page anew, which takes longer than
 * converting it. One large block, never touched and soon collected, makes glibc keep up to 64 MiB for reuse instead.
 */
export function allocatePicture(length: number): Buffer<ArrayBuffer> {
  if (++count === 2) Buffer.allocUnsafeSlow(LARGE_BLOCK);
  return Buffer.allocUnsafeSlow(length);
}
