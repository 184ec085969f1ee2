/**
 * A C data model. Every little-endian 64-bit Linux port lays out the V4L2 structs as `x64` does; the two 32-bit ones
 * differ from each other in how they align 64-bit numbers.
 */
export type Abi = 'x64' | 'arm64' | 'arm' | 'ia32';

/** Bytes in a `long` or a pointer. */
export function wordSize(abi: Abi): 4 | 8 {
  return abi === 'arm' || abi === 'ia32' ? 4 : 8;
}

/** Makes `compute` run once for each ABI. */
export function perAbi<T>(compute: (abi: Abi) => T): (abi: Abi) => T {
  const known: Partial<Record<Abi, T>> = {};
  return (abi) => (known[abi] ??= compute(abi));
}
