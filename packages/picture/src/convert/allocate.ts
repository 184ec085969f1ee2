// Memory for pictures. V8 counts it against the heap's limit, so a few new ones set off a full garbage collection.

/** The largest block from which glibc learns, less a margin for its own header. */
const LARGE_BLOCK = 32 * 1024 * 1024 - 65536;
/** A frame passes through up to three pictures on its way, and a program may treat it in two ways. */
const MOST_SPARES = 6;

/** Oldest first. The list is held weakly, so that its memory does not outlast a stream. */
let spareList: WeakRef<ArrayBuffer[]> | undefined;
let count = 0;

function takeSpare(length: number): ArrayBuffer | undefined {
  const spares = spareList?.deref() ?? [];
  const index = spares.findLastIndex((spare) => spare.byteLength === length);
  return index < 0 ? undefined : spares.splice(index, 1)[0];
}

/**
 * Memory for one picture. It is not zeroed.
 *
 * glibc gives freed memory back to the kernel once there is twice as much as the largest block that it has seen freed.
 * A garbage collection frees many pictures at once, so a stream would fault in every page anew, which takes longer than
 * converting it. One large block, never touched and soon collected, makes glibc keep up to 64 MiB for reuse instead.
 */
export function allocatePicture(length: number): Buffer<ArrayBuffer> {
  const spare = takeSpare(length);
  if (spare) return Buffer.from(spare);
  if (++count === 2) Buffer.allocUnsafeSlow(LARGE_BLOCK);
  return Buffer.allocUnsafeSlow(length);
}

/** Takes back a picture that was only a step on the way. No user may have seen it, and nothing may still be reading it. */
export function recyclePicture({ buffer }: Uint8Array): void {
  const spares = spareList?.deref() ?? [];
  spares.push(buffer as ArrayBuffer);
  if (spares.length > MOST_SPARES) spares.shift();
  spareList = new WeakRef(spares);
}
