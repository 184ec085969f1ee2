import { perAbi, type Abi } from './abi';
import type { CType } from './scalars';

/** The members of a struct, in order and by their C names. */
export type Members = Readonly<Record<string, CType<unknown>>>;

/** A struct's members as properties over its bytes: reads decode, and writes encode. */
export type View<M extends Members> = { -readonly [K in keyof M]: M[K] extends CType<infer T> ? T : never } & {
  /** The whole buffer that this struct lies in. */
  readonly bytes: Uint8Array;
};

/** A C struct or union, laid out for any ABI. */
export interface Struct<M extends Members = Members> extends CType<View<M>> {
  /** Its C tag, or `''` if it has none. */
  readonly name: string;
  /** Its members. */
  readonly members: M;
  /** Each member's `offsetof`. */
  offsets(abi: Abi): Readonly<Record<keyof M, number>>;
  /** A new one, all zero. */
  create(abi: Abi): View<M>;
  /** Element `index` of an array of them in `bytes`. */
  view(abi: Abi, bytes: Uint8Array, index?: number): View<M>;
}

/** The view that a struct `S` gives. */
export type ViewOf<S> = S extends CType<infer T> ? T : never;

type Member = CType<unknown> & { readonly overlays?: true };

/** Marks a member as sharing its place with the one before, as in an anonymous union. */
export function overlay<T extends CType<unknown>>(type: T): T {
  return { ...type, overlays: true };
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

interface Layout {
  size: number;
  align: number;
  offsets: Record<string, number>;
}

function layOut(members: Members, packed: boolean, abi: Abi): Layout {
  const slots: [string, Member][][] = [];
  for (const entry of Object.entries<Member>(members)) {
    if (entry[1].overlays) slots.at(-1)?.push(entry);
    else slots.push([entry]);
  }
  const layout: Layout = { size: 0, align: 1, offsets: {} };
  for (const slot of slots) {
    const align = packed ? 1 : Math.max(...slot.map(([, type]) => type.align(abi)));
    const at = roundUp(layout.size, align);
    for (const [name] of slot) layout.offsets[name] = at;
    layout.size = at + roundUp(Math.max(...slot.map(([, type]) => type.size(abi))), align);
    layout.align = Math.max(layout.align, align);
  }
  return { ...layout, size: roundUp(layout.size, layout.align) };
}

class Cursor {
  // Only declared, because V8 is slow to define the fields of a class that has many subclasses.
  declare readonly $data: DataView;
  declare readonly $at: number;
  declare private $bytes: Uint8Array | undefined;

  constructor(data: DataView, at: number, bytes?: Uint8Array) {
    this.$data = data;
    this.$at = at;
    this.$bytes = bytes;
  }

  get bytes(): Uint8Array {
    return (this.$bytes ??= new Uint8Array(this.$data.buffer, this.$data.byteOffset, this.$data.byteLength));
  }
}

function viewClass(name: string, members: Members, { offsets }: Layout, abi: Abi): typeof Cursor {
  class StructView extends Cursor {}
  for (const [member, type] of Object.entries(members)) {
    const offset = offsets[member] ?? 0;
    const field = name ? `${name}.${member}` : member;
    const { read, write } = type;
    Object.defineProperty(StructView.prototype, member, {
      get(this: Cursor) {
        return read(this.$data, this.$at + offset, abi);
      },
      set(this: Cursor, value: unknown) {
        if (!write) throw new TypeError(`${field} cannot be assigned as a whole`);
        write(this.$data, this.$at + offset, value, field, abi);
      },
    });
  }
  return StructView;
}

/** Declares a struct once; sizes, offsets and accessors follow from it. */
export function struct<M extends Members>(name: string, members: M, { packed = false } = {}): Struct<M> {
  const layout = perAbi((abi) => layOut(members, packed, abi));
  const classFor = perAbi((abi) => viewClass(name, members, layout(abi), abi));
  const view = (abi: Abi, bytes: Uint8Array, index = 0): View<M> => {
    const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return new (classFor(abi))(data, index * layout(abi).size, bytes) as unknown as View<M>;
  };
  return {
    name,
    members,
    size: (abi) => layout(abi).size,
    align: (abi) => layout(abi).align,
    offsets: (abi) => layout(abi).offsets as Record<keyof M, number>,
    read: (data, at, abi) => new (classFor(abi))(data, at) as unknown as View<M>,
    create: (abi) => view(abi, new Uint8Array(new ArrayBuffer(layout(abi).size))),
    view,
  };
}

/** Declares a union that is a named member of a struct. */
export function union<M extends Members>(members: M): Struct<M> {
  const entries = Object.entries(members).map(([name, type], index) => [name, index ? overlay(type) : type]);
  return struct('', Object.fromEntries(entries) as M);
}
