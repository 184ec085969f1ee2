// Reads one control as `v4l2-ctl -l`, `-L` and `--all` print it.
import { printable, type ControlType, type ControlValue, type MenuItem } from '@rx-v4l2/core';
import { names } from '@rx-v4l2/ioctl';
import type { FakeControl } from '../declare/types';
import { LoadError } from '../files/load-error';
import { readAll, token, type Scanner } from './scanner';

/** Old versions of v4l2-ctl print no id. */
export type PrintedControl = Omit<FakeControl, 'id'> & { readonly id?: number };

const types: Record<string, ControlType> = {
  int: 'integer',
  int64: 'integer64',
  bool: 'boolean',
  menu: 'menu',
  intmenu: 'integer-menu',
  button: 'button',
  str: 'string',
  bitmask: 'bitmask',
};

/** What v4l2-ctl always prints for each type. A line that lacks one of them was cut or edited. */
const requiredFields: Partial<Record<ControlType, readonly string[]>> = {
  integer: ['min', 'max', 'step', 'default', 'value'],
  integer64: ['value'],
  boolean: ['default', 'value'],
  menu: ['min', 'max', 'default', 'value'],
  'integer-menu': ['min', 'max', 'default', 'value'],
  string: ['min', 'max', 'step', 'value'],
  bitmask: ['max', 'default', 'value'],
};

const CONTROL_START = token(
  /(\S{1,64}) (?:0x([\da-f]{8}) \(([\w-]{1,40})\) ?:|\(([\w-]{1,40})\) ?:(?= (?:min|max|default|value|type|flags)=))/,
);
/** Such as "User Controls", and the line that stands for a control that the device would not read. */
export const BETWEEN_CONTROLS = token(
  /(?:[A-Z][\w-]{0,20} ){1,4}?Controls(?=\n)|error \d+ getting (?:ext_)?ctrl[^\n]*/,
);

const NUMBER = token(/(min|max|step|default|value)=(-?\d{1,20}|0x[\da-f]{1,16})(?= )/);
const TEXT = token(/value='(.{0,1024}?)'(?= flags=|\n)/);
const ITEM_NAME = token(/\(.{0,64}?\)(?= flags=|\n)/);
const DIMENSIONS = token(/(?:elems=\d+ )?(?:dims=)?(?:\[\d+\]){1,8}(?= )/);
const PAYLOAD = token(/(?:min|max|step|default|value|type)=(?:unsupported payload type|\S*)/);
const FLAGS = token(/flags=([\w-]+(?:,(?: )?[\w-]+|[^\S\n][a-z-]+){0,20})(?=\n)/);
const MENU_ITEM = token(/(\d{1,10}):(?:[^\S\n]([^\n]{0,128}))?(?=\n)/);
const LEFTOVER = token(/(?:min|max|step|default|value|flags)=|\d+: |\w+ 0x[\da-f]{0,8} (?:\((?![\w-]+\) ?:)|$)/);

/** A number of up to 64 bits. Like a control's own values, it is a string only if a number cannot hold it. */
function readNumber(text: string, line: number): ControlValue {
  const value = BigInt(text);
  if (value !== BigInt.asIntN(64, value))
    throw new LoadError(`${text} is too large for a control. The dump is damaged.`, { line });
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

function readFlags(scanner: Scanner): FakeControl['flags'] {
  const { line } = scanner;
  const words = scanner.take(FLAGS)?.[0]?.split(/[, ]+/) ?? [];
  const { all } = names.controlFlag;
  const cut = words.find((word) => all.some((flag) => flag !== word && flag.startsWith(word)));
  if (cut) throw new LoadError(`The flag "${cut}" is incomplete. The dump is cut short.`, { line });
  // Any other word is a flag that is newer than Linux 6.12, which the library would not report either.
  return all.filter((flag) => words.includes(flag));
}

function readMenu(scanner: Scanner, type: ControlType, min: number, max: number): MenuItem[] {
  const items: MenuItem[] = [];
  for (const { groups, line } of scanner.takeEach(MENU_ITEM)) {
    const [index, name = ''] = [Number(groups[0]), groups[1]];
    const [, number] = /^(-?\d{1,20}) \(0x[\da-f]+\)$/.exec(name) ?? [];
    if (index > max || index <= (items.at(-1)?.index ?? min - 1) || (type === 'integer-menu' && !number)) {
      throw new LoadError('This choice does not fit the menu above it. The dump is abridged or damaged here.', {
        line,
      });
    }
    items.push(number && type === 'integer-menu' ? { index, value: readNumber(number, line) } : { index, name });
  }
  return items;
}

/** Whether a line that stands by itself is a further choice of this control's menu. */
export function continuesMenu(control: PrintedControl | undefined, text: string): boolean {
  if (control?.type !== 'menu' && control?.type !== 'integer-menu') return false;
  const [index, last] = [Number(/^(\d+): /.exec(text)?.[1]), control.menu?.at(-1)];
  return index <= Number(control.max) && index > (typeof last === 'object' ? last.index : -1);
}

export function readControl(scanner: Scanner): PrintedControl | undefined {
  const { line } = scanner;
  const [name, id, ...spellings] = scanner.take(CONTROL_START) ?? [];
  if (name === undefined) return undefined;
  const printedType = spellings[0] ?? spellings[1] ?? '';
  let type = (Object.hasOwn(types, printedType) && types[printedType]) || 'compound';

  const fields: Partial<Record<string, ControlValue>> = {};
  for (const { groups } of scanner.takeEach(NUMBER)) fields[groups[0] ?? ''] = readNumber(groups[1] ?? '', line);
  if (type === 'string') fields.value = scanner.take(TEXT)?.[0];
  const isMenu = type === 'menu' || type === 'integer-menu';
  if (isMenu) scanner.take(ITEM_NAME);
  if (type === 'compound') readAll(() => scanner.take(PAYLOAD));
  if (scanner.take(DIMENSIONS)) type = 'compound';
  const flags = readFlags(scanner);

  const isUnreadable = (field: string): boolean => field === 'value' && Boolean(flags?.includes('write-only'));
  const missing = requiredFields[type]?.find((field) => fields[field] === undefined && !isUnreadable(field));
  if (missing) throw scanner.failure(`The control "${printable(name)}" from line ${line} has no "${missing}=".`);
  const hasNoRange = type === 'integer64' && fields.max === undefined;
  const isBoolean = type === 'boolean';
  const {
    min = hasNoRange ? String(-(2n ** 63n)) : 0,
    max = hasNoRange ? String(2n ** 63n - 1n) : Number(isBoolean),
    step = Number(isBoolean || isMenu || hasNoRange),
    default: initial = 0,
    value,
  } = fields;
  if (type === 'string' && Buffer.byteLength(String(value ?? '')) > Number(max))
    throw new LoadError(`The text of "${printable(name)}" is longer than its maximum. The dump is damaged.`, { line });
  const menu = isMenu ? readMenu(scanner, type, Number(min), Number(max)) : [];
  scanner.expectEnd(LEFTOVER);
  return {
    ...(id && { id: parseInt(id, 16) }),
    ...{ name, type, min, max, step, default: initial, flags },
    ...(value !== undefined && type !== 'compound' && { value }),
    ...(menu.length > 0 && { menu }),
  };
}
