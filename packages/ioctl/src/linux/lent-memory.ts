// Memory that JavaScript can see must stay readable and writable for as long as the process lives. A view of it may be
// kept, moved to a worker or held by a native call, and Node 20 has no way to revoke one. So when a lent buffer is given
// up, blank memory takes its place, and a later buffer takes that place in turn.
import { libc } from './libc';

const PROT_READ_WRITE = 3;
const MAP_BLANK_IN_PLACE = 0x2 /* PRIVATE */ | 0x10 /* FIXED */ | 0x20 /* ANONYMOUS */ | 0x4000; /* NORESERVE */
const MREMAP_TO_ADDRESS = 0x1 /* MAYMOVE */ | 0x2; /* FIXED */

interface Place {
  readonly address: bigint;
  readonly length: number;
}

/** Smallest first. */
const blanks: Place[] = [];

export interface LentMemory {
  readonly address: bigint;
  /** Gives nothing in Electron, which allows no buffer outside its own heap. */
  view(): ArrayBuffer | undefined;
  release(): void;
}

function viewOf(address: bigint, length: number): ArrayBuffer | undefined {
  try {
    return libc().koffi.view(address, length);
  } catch {
    return undefined;
  }
}

/** Takes over a new, writable mapping. */
export function lendMemory(mapped: bigint, length: number): LentMemory {
  const c = libc();
  const blank = blanks.find((one) => one.length >= length);
  // A move replaces the blank in one step, so there is no moment at which nothing is there.
  const isMoved = blank && c.mremap(mapped, length, length, MREMAP_TO_ADDRESS, blank.address) === blank.address;
  if (isMoved) blanks.splice(blanks.indexOf(blank), 1);
  const place = isMoved ? blank : { address: mapped, length };
  let buffer = viewOf(place.address, length);
  return {
    address: place.address,
    view() {
      // A web byte stream detaches the buffer that it is given, which empties it. The memory is still there.
      if (buffer?.byteLength === 0) buffer = viewOf(place.address, length);
      return buffer;
    },
    release() {
      c.mmap(place.address, place.length, PROT_READ_WRITE, MAP_BLANK_IN_PLACE, -1, 0);
      blanks.push(place);
      blanks.sort((a, b) => a.length - b.length);
    },
  };
}
