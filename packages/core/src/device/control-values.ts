import { constants as c, names, type NameOf } from '@rx-v4l2/ioctl';
import { show } from '../values/arguments';

/** What a control holds. `compound` is any array or struct, which can be listed but not read or set. */
export type ControlType =
  'integer' | 'boolean' | 'menu' | 'button' | 'integer64' | 'string' | 'bitmask' | 'integer-menu' | 'compound';

/**
 * A control's value: a number, or the text of a string control. A 64-bit value that a number cannot hold exactly is a
 * string of digits, so that it survives JSON; `BigInt(value)` takes either.
 */
export type ControlValue = number | string;

/** A control, as the driver describes it now. Ranges and flags can change with the format. */
export interface Control {
  /** Its `V4L2_CID_*` number. */
  readonly id: number;
  /** The driver's name for it, such as `'Vertical Blanking'`. */
  readonly name: string;
  /** The name as `v4l2-ctl` spells it, such as `'vertical_blanking'`. */
  readonly key: string;
  /** What it holds. */
  readonly type: ControlType;
  /** The least value, menu index or string length. */
  readonly min: ControlValue;
  /** The greatest. */
  readonly max: ControlValue;
  /** Between two valid values. */
  readonly step: ControlValue;
  /** What it starts at. */
  readonly default: ControlValue;
  /** Such as `'read-only'` and `'inactive'`. */
  readonly flags: readonly NameOf<'controlFlag'>[];
}

/** A {@link Control} as it is listed. Once its `type` is known not to have 64 bits, its limits are plain numbers. */
export type ListedControl = Control &
  (
    | { readonly type: 'integer64' | 'compound' }
    | ({ readonly type: Exclude<ControlType, 'integer64' | 'compound'> } & Readonly<
        Record<'min' | 'max' | 'step' | 'default', number>
      >)
  );

/** A control with all that a settings page needs to show it. */
export type ControlState = ListedControl & {
  /** Absent for a button or a compound control, and where the device will not tell. */
  readonly value?: ControlValue;
  /** The choices of a menu control. */
  readonly menu?: readonly MenuItem[];
};

/** One choice of a menu control. Set the control to its `index`, or its `name`, to choose it. */
export interface MenuItem {
  /** Menus can have gaps. */
  readonly index: number;
  /** In a `menu`. */
  readonly name?: string;
  /** In an `integer-menu`. */
  readonly value?: ControlValue;
}

const types = new Map<number, ControlType>([
  [c.V4L2_CTRL_TYPE_INTEGER, 'integer'],
  [c.V4L2_CTRL_TYPE_BOOLEAN, 'boolean'],
  [c.V4L2_CTRL_TYPE_MENU, 'menu'],
  [c.V4L2_CTRL_TYPE_BUTTON, 'button'],
  [c.V4L2_CTRL_TYPE_INTEGER64, 'integer64'],
  [c.V4L2_CTRL_TYPE_STRING, 'string'],
  [c.V4L2_CTRL_TYPE_BITMASK, 'bitmask'],
  [c.V4L2_CTRL_TYPE_INTEGER_MENU, 'integer-menu'],
]);

export const controlType = (type: number, dimensions: number): ControlType =>
  (dimensions === 0 && types.get(type)) || 'compound';

export const controlKey = (name: string): string =>
  name
    .toLowerCase()
    .match(/[a-z0-9]+/g)
    ?.join('_') ?? '';

export const controlFlags = (flags: number): NameOf<'controlFlag'>[] =>
  names.controlFlag.all.filter((flag) => flags & names.controlFlag.value(flag));

export const fromBigInt = (value: bigint): ControlValue =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value);

export function readNumber(type: ControlType, from: { value: number; value64: bigint }): ControlValue {
  if (type === 'integer64') return fromBigInt(from.value64);
  return type === 'bitmask' ? from.value >>> 0 : from.value;
}

/** The driver clamps to the control's own range. What its C type cannot hold is refused here, or it would wrap. */
export function checkNumber({ key, type }: Control, value: unknown): bigint {
  const isWhole =
    typeof value === 'string'
      ? /^-?\d+$/.test(value)
      : typeof value === 'bigint' || typeof value === 'boolean' || Number.isSafeInteger(value);
  if (!isWhole) {
    const hint = type === 'integer64' ? ' Past 2^53, use a bigint or a string of digits.' : '';
    throw new RangeError(`${key} takes a whole number, not ${show(value)}.${hint}`);
  }
  const whole = BigInt(value as string);
  const bits = type === 'integer64' ? 64 : 32;
  if ((type === 'bitmask' ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole)) === whole) return whole;
  throw new RangeError(`${key} has ${bits} bits, and cannot hold ${whole}`);
}
