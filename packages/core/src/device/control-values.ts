import { constants as c, names, type NameOf } from '@rx-v4l2/ioctl';
import { show } from '../values/arguments';

/**
 * The type of a control's value. A `button` has no value, and does something when it is set. A `menu` offers named
 * choices, and an `integer-menu` numeric ones. A `compound` is an array or a struct, which can be listed but not read
 * or set.
 */
export type ControlType =
  'integer' | 'boolean' | 'menu' | 'button' | 'integer64' | 'string' | 'bitmask' | 'integer-menu' | 'compound';

/**
 * A control's value: a number, or the text of a string control. A 64-bit value that a number cannot hold exactly is a
 * string of digits, so that it survives JSON; `BigInt(value)` takes either.
 */
export type ControlValue = number | string;

/**
 * A *control* is one adjustable setting of a device, such as its brightness or exposure. This is the driver's
 * description of one, as it was when asked: the range and the flags can change with the format or with other controls.
 */
export interface Control {
  /** The kernel's number for the control. For a standard one, that is a `V4L2_CID_*` constant. */
  readonly id: number;
  /** The driver's name for it, such as `'Vertical Blanking'`. */
  readonly name: string;
  /** The name as `v4l2-ctl` spells it, such as `'vertical_blanking'`. */
  readonly key: string;
  /** The type of its value. */
  readonly type: ControlType;
  /** The least value, menu index or string length. */
  readonly min: ControlValue;
  /** The greatest value, menu index or string length. */
  readonly max: ControlValue;
  /** The difference between one valid value and the next. */
  readonly step: ControlValue;
  /** The driver's default value. */
  readonly default: ControlValue;
  /** The driver's flags, such as `'read-only'`, or `'inactive'` for a control that another one has switched off. */
  readonly flags: readonly NameOf<'controlFlag'>[];
}

/**
 * A {@link Control} whose type can be narrowed. Once you have checked that `type` is neither `'integer64'` nor
 * `'compound'`, TypeScript knows that `min`, `max`, `step` and `default` are plain numbers.
 */
export type ListedControl = Control &
  (
    | { readonly type: 'integer64' | 'compound' }
    | ({ readonly type: Exclude<ControlType, 'integer64' | 'compound'> } & Readonly<
        Record<'min' | 'max' | 'step' | 'default', number>
      >)
  );

/** A control with all that a settings page needs to show it. */
export type ControlState = ListedControl & {
  /** The current value. Absent for a button or a compound control, and if the device refuses to give it. */
  readonly value?: ControlValue;
  /** The choices of a menu control. */
  readonly menu?: readonly MenuItem[];
};

/** One choice of a menu control. Set the control to its `index`, or its `name`, to choose it. */
export interface MenuItem {
  /** The value that chooses this item. A driver may skip numbers, so it need not be the item's place in the list. */
  readonly index: number;
  /** The item's label. Present if the control's type is `menu`. */
  readonly name?: string;
  /** The number that the item stands for. Present if the control's type is `integer-menu`. */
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

/**
 * Checks that a value is a whole number that fits the control's 32 or 64 bits, since a larger one would wrap around on
 * its way to the kernel. The control's own range is not checked: that is left to the driver.
 */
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
