import {
  colorspaces,
  controlFlags,
  entityFunctions,
  fields,
  quantizations,
  selectionTargets,
  transferFunctions,
  ycbcrEncodings,
} from '../generated/enums';

/** A number that has no name in Linux 6.12, such as `'0x9999'`. It is accepted wherever a name is. */
export type Hex = `0x${string}`;

/** Translates between a C enumeration's numbers and their names. */
export interface Names<Name extends string> {
  /** Every name. */
  readonly all: readonly Name[];
  /** The name of a number, or its hexadecimal spelling. */
  name(value: number): Name | Hex;
  /** The number for a name or a hexadecimal spelling. Throws a `RangeError` that lists the names. */
  value(name: string): number;
}

export const toHex = (value: number): Hex => `0x${value.toString(16).padStart(4, '0')}`;

export const fromHex = (text: string): number | undefined =>
  /^0x[0-9a-f]{1,8}$/i.test(text) ? Number(text) : undefined;

export function nameTable<Name extends string>(what: string, table: Readonly<Record<Name, number>>): Names<Name> {
  const all = Object.keys(table) as Name[];
  let byValue: Map<number, Name> | undefined;
  return {
    all,
    name: (value) => (byValue ??= new Map(all.map((name) => [table[name], name]))).get(value) ?? toHex(value),
    value(name) {
      const value = typeof name === 'string' && Object.hasOwn(table, name) ? table[name as Name] : fromHex(name);
      if (value !== undefined) return value;
      throw new RangeError(`Unknown ${what} ${JSON.stringify(name)}. Use one of: ${all.join(', ')}`);
    },
  };
}

/** The names of the kernel's enumerations, spelled as `media-ctl` spells them. */
export const names = {
  field: nameTable('field', fields),
  colorspace: nameTable('colorspace', colorspaces),
  transferFunction: nameTable('transfer function', transferFunctions),
  ycbcrEncoding: nameTable("Y'CbCr encoding", ycbcrEncodings),
  quantization: nameTable('quantization', quantizations),
  entityFunction: nameTable('entity function', entityFunctions),
  selectionTarget: nameTable('selection target', selectionTargets),
  controlFlag: nameTable('control flag', controlFlags),
} as const;

/** What one of the {@link names} can be, as in `NameOf<'field'>`. */
export type NameOf<K extends keyof typeof names> = ReturnType<(typeof names)[K]['name']>;
