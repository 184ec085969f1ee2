import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { show } from '../values/arguments';
import { quote, showList } from '../values/text';
import { controlKey, fromBigInt, type Control, type MenuItem } from './control-values';

const { VIDIOC_QUERYMENU: QUERY } = ioctls;
const MAX_MENU_ITEMS = 4096;

export const isMenu = ({ type }: Control): boolean => type === 'menu' || type === 'integer-menu';

export function* walkMenu(handle: Handle, control: Control, visit: (item: MenuItem) => void): Task {
  const part = `control ${control.key}`;
  if (!isMenu(control))
    throw handle.error(-errno.EINVAL, QUERY, {
      part,
      advice: `This control has no menu: its type is ${control.type}.`,
    });
  const [min, max] = [Number(control.min), Number(control.max)];
  if (max - min >= MAX_MENU_ITEMS || min < 0 || max > 0xffffffff) {
    const advice = `The driver claims more than ${MAX_MENU_ITEMS} menu items. Report this to the driver's authors.`;
    throw handle.error(-errno.EOVERFLOW, QUERY, { part, kind: 'driver-fault', advice });
  }
  for (let index = min; index <= max; index++) {
    const item = Object.assign(QUERY.struct.create(handle.abi), { id: control.id, index });
    const result = yield* handle.attempt(QUERY, item, { slow: handle.mayBeOnUsb });
    // A menu may skip indexes, so EINVAL means that this one is missing. In other lists it marks the end.
    if (result === -errno.EINVAL) continue;
    if (result < 0) throw handle.error(result, QUERY, { part });
    visit(control.type === 'menu' ? { index, name: item.name } : { index, value: fromBigInt(item.value) });
  }
}

export function* menuOf(handle: Handle, control: Control): Task<MenuItem[]> {
  const items: MenuItem[] = [];
  yield* walkMenu(handle, control, (item) => items.push(item));
  return items;
}

export function showChoices(items: readonly MenuItem[]): string {
  const choices = items.map(({ index, name, value }) => `${index} ${name === undefined ? `(${value})` : quote(name)}`);
  return `Its choices are: ${showList(choices, 12)}.`;
}

/** Turns the name of a menu's item into its index. Anything else, a string of digits too, comes back as it is. */
export function* indexByName<T>(handle: Handle, control: Control, value: T): Task<T | number> {
  if (!isMenu(control) || typeof value !== 'string' || /^-?\d+$/.test(value)) return value;
  const items = yield* menuOf(handle, control);
  const alike = items.filter(({ name }) => name !== undefined && controlKey(name) === controlKey(value));
  const found = items.find(({ name }) => name === value) ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return found.index;
  throw new RangeError(`${control.key} has no item ${show(value)}. ${showChoices(items)}`);
}
