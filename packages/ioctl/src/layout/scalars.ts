import { wordSize, type Abi } from './abi';

/** How one C type is stored, and the JavaScript value `T` that it reads as. */
export interface CType<T> {
  /** In an array: the type of each element. */
  readonly element?: CType<unknown>;
  /** Its `sizeof`. */
  size(abi: Abi): number;
  /** Its alignment inside a struct. */
  align(abi: Abi): number;
  /** Reads it at a byte offset. */
  read(this: void, data: DataView, at: number, abi: Abi): T;
  /** Writes it at a byte offset, or throws a `RangeError` that names `field`. Absent on structs and arrays. */
  write?(this: void, data: DataView, at: number, value: T, field: string, abi: Abi): void;
}

function misfit(field: string, value: unknown, type: string): never {
  throw new RangeError(`${field} is ${type}, and cannot hold ${String(value)}`);
}

const fixed = (size: number): Pick<CType<never>, 'size' | 'align'> => ({
  size: () => size,
  align: (abi) => (size === 8 && abi === 'ia32' ? 4 : size),
});

export const u8: CType<number> = {
  ...fixed(1),
  read: (data, at) => data.getUint8(at),
  write: (data, at, value, field) => data.setUint8(at, (value & 0xff) === value ? value : misfit(field, value, 'a u8')),
};

export const u16: CType<number> = {
  ...fixed(2),
  read: (data, at) => data.getUint16(at, true),
  write: (data, at, value, field) =>
    data.setUint16(at, (value & 0xffff) === value ? value : misfit(field, value, 'a u16'), true),
};

export const u32: CType<number> = {
  ...fixed(4),
  read: (data, at) => data.getUint32(at, true),
  write: (data, at, value, field) =>
    data.setUint32(at, value >>> 0 === value ? value : misfit(field, value, 'a u32'), true),
};

export const s32: CType<number> = {
  ...fixed(4),
  read: (data, at) => data.getInt32(at, true),
  write: (data, at, value, field) =>
    data.setInt32(at, (value | 0) === value ? value : misfit(field, value, 'an s32'), true),
};

export const u64: CType<bigint> = {
  ...fixed(8),
  read: (data, at) => data.getBigUint64(at, true),
  write: (data, at, value, field) =>
    data.setBigUint64(at, BigInt.asUintN(64, value) === value ? value : misfit(field, value, 'a u64'), true),
};

export const s64: CType<bigint> = {
  ...fixed(8),
  read: (data, at) => data.getBigInt64(at, true),
  write: (data, at, value, field) =>
    data.setBigInt64(at, BigInt.asIntN(64, value) === value ? value : misfit(field, value, 'an s64'), true),
};

/** A C `long`. V4L2 keeps only times in them, which a JavaScript number holds exactly. */
export const long: CType<number> = {
  size: wordSize,
  align: wordSize,
  read: (data, at, abi) => (wordSize(abi) === 8 ? Number(s64.read(data, at, abi)) : s32.read(data, at, abi)),
  write: (data, at, value, field, abi) =>
    wordSize(abi) === 8 ? s64.write?.(data, at, BigInt(value), field, abi) : s32.write?.(data, at, value, field, abi),
};

/** A pointer reads as its own offset in the argument: the `at` of an `Attachment`. */
export const pointer: CType<number> = { size: wordSize, align: wordSize, read: (_, at) => at };

/** A pointer kept in a `__u64` on every ABI. */
export const pointer64: CType<number> = { ...fixed(8), read: (_, at) => at };

/** `length` elements, each read in turn. */
export function array<T>(element: CType<T>, length: number): CType<readonly T[]> {
  return {
    element,
    size: (abi) => element.size(abi) * length,
    align: (abi) => element.align(abi),
    read: (data, at, abi) => Array.from({ length }, (_, i) => element.read(data, at + i * element.size(abi), abi)),
  };
}

const encoder = new TextEncoder();

/** The text before the first NUL, if any. The kernel cuts names by bytes, so half a last character is dropped. */
function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, end < 0 ? bytes.length : end).toString();
  return text.endsWith('\uFFFD') ? text.slice(0, -1) : text;
}

/** A `char` array. Writing cuts the text by bytes and leaves a NUL, as the kernel's `strscpy` does. */
export function text(length: number): CType<string> {
  const bytes = (data: DataView, at: number): Uint8Array => new Uint8Array(data.buffer, data.byteOffset + at, length);
  return {
    size: () => length,
    align: () => 1,
    read: (data, at) => decodeText(bytes(data, at)),
    write: (data, at, value) =>
      bytes(data, at)
        .fill(0)
        .set(encoder.encode(value).subarray(0, length - 1)),
  };
}
