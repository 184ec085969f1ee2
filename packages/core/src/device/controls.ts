import { constants as c, errno, ioctls, structs, type Attachment, type ViewOf } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { show, wholeNumber } from '../values/arguments';
import { showList } from '../values/text';
import { checkNumber, controlFlags, controlKey, controlType, fromBigInt, readNumber } from './control-values';
import type { Control, ControlValue, MenuItem } from './control-values';
import { collect, defineList, type List } from './list';

const { VIDIOC_QUERY_EXT_CTRL: QUERY, VIDIOC_QUERYMENU, VIDIOC_G_EXT_CTRLS, VIDIOC_S_EXT_CTRLS } = ioctls;
const MAX_MENU_ITEMS = 4096;

function readControl(from: ViewOf<typeof QUERY.struct>): Control {
  return {
    id: from.id,
    name: from.name,
    key: controlKey(from.name),
    type: controlType(from.type, from.nr_of_dims),
    min: fromBigInt(from.minimum),
    max: fromBigInt(from.maximum),
    step: fromBigInt(from.step),
    default: fromBigInt(from.default_value),
    flags: controlFlags(from.flags),
  };
}

/** Controls are listed by asking for the one after the last, not by index. */
export function controlList(handle: Handle): List<void, Control> {
  let last = 0;
  return defineList(handle, QUERY, undefined, (entry) => ({
    ask: () => (entry.id = (last | c.V4L2_CTRL_FLAG_NEXT_CTRL | c.V4L2_CTRL_FLAG_NEXT_COMPOUND) >>> 0),
    read: () => {
      last = entry.id;
      return entry.type === c.V4L2_CTRL_TYPE_CTRL_CLASS ? undefined : readControl(entry);
    },
  }));
}

export function* queryControl(handle: Handle, id: number): Task<Control | undefined> {
  const argument = QUERY.struct.create(handle.abi);
  argument.id = id;
  const result = yield* handle.attempt(QUERY, argument);
  if (result === -errno.EINVAL || result === -errno.ENOTTY) return undefined;
  if (result < 0) throw handle.error(result, QUERY);
  return readControl(argument);
}

/** Finds a control by its id, name or key. */
export function* findControl(handle: Handle, wanted: number | string): Task<Control> {
  const isName = typeof wanted === 'string';
  const direct = isName ? undefined : yield* queryControl(handle, wholeNumber("A control's id", wanted, 0, 0x0fffffff));
  if (direct) return direct;
  const all = yield* collect(controlList(handle), undefined);
  const named = isName && all.find(({ key }) => key === controlKey(wanted));
  if (named) return named;
  const advice = `There is no control ${show(wanted)}. This device has: ${showList(all.map(({ key }) => key))}.`;
  throw handle.error(-errno.EINVAL, QUERY, { advice });
}

export function* walkMenu(handle: Handle, control: Control, visit: (item: MenuItem) => void): Task {
  const part = `control ${control.key}`;
  if (control.type !== 'menu' && control.type !== 'integer-menu') {
    throw handle.error(-errno.EINVAL, VIDIOC_QUERYMENU, {
      part,
      advice: `It is no menu: its type is ${control.type}.`,
    });
  }
  if (Number(control.max) - Number(control.min) >= MAX_MENU_ITEMS) {
    const advice = `The driver claims more than ${MAX_MENU_ITEMS} menu items. Report it.`;
    throw handle.error(-errno.EOVERFLOW, VIDIOC_QUERYMENU, { part, kind: 'driver-fault', advice });
  }
  for (let index = Number(control.min); index <= Number(control.max); index++) {
    const item = Object.assign(VIDIOC_QUERYMENU.struct.create(handle.abi), { id: control.id, index });
    const result = yield* handle.attempt(VIDIOC_QUERYMENU, item);
    // Here EINVAL is a gap, not the end.
    if (result === -errno.EINVAL) continue;
    if (result < 0) throw handle.error(result, VIDIOC_QUERYMENU, { part });
    visit(control.type === 'menu' ? { index, name: item.name } : { index, value: fromBigInt(item.value) });
  }
}

function textPayload({ key, max }: Control, value: unknown): Uint8Array {
  const payload = new Uint8Array(Number(max) + 1);
  if (value === undefined) return payload;
  if (typeof value !== 'string' || value.includes('\0')) throw new TypeError(`${key} takes text, not ${show(value)}`);
  const bytes = new TextEncoder().encode(value);
  if (bytes.length >= payload.length) throw new RangeError(`${key} takes at most ${max} bytes, not ${bytes.length}`);
  payload.set(bytes);
  return payload;
}

function* exchange(handle: Handle, control: Control, value?: unknown): Task<ControlValue> {
  const ioctl = value === undefined ? VIDIOC_G_EXT_CTRLS : VIDIOC_S_EXT_CTRLS;
  const part = `control ${control.key}`;
  if (control.type === 'compound') {
    throw handle.error(-errno.ENOTTY, ioctl, { part, advice: 'Array and struct controls can only be listed.' });
  }
  const entry = structs.v4l2_ext_control.create(handle.abi);
  entry.id = control.id;
  const payload = control.type === 'string' ? textPayload(control, value) : undefined;
  if (payload) entry.size = payload.length;
  else if (value !== undefined && control.type === 'integer64') entry.value64 = checkNumber(control, value);
  else if (value !== undefined) entry.value = Number(BigInt.asIntN(32, checkNumber(control, value)));

  const argument = ioctl.struct.create(handle.abi);
  argument.count = 1;
  const inner: Attachment[] = payload ? [{ at: entry.ptr, bytes: payload }] : [];
  const attachments = [{ at: argument.controls, bytes: entry.bytes, attachments: inner }];
  const result = yield* handle.attempt(ioctl, argument, { slow: true, attachments });
  if (result === -errno.EACCES && value !== undefined) {
    throw handle.error(result, ioctl, {
      part,
      kind: 'read-only',
      advice: 'It is read-only, or under automatic control.',
    });
  }
  if (result === -errno.EACCES)
    throw handle.error(result, ioctl, { part, kind: 'unsupported', advice: 'It is write-only.' });
  if (result === -errno.ERANGE || result === -errno.EINVAL) {
    throw handle.error(result, ioctl, {
      part,
      advice: `The driver refused. Its range is ${control.min} to ${control.max}.`,
    });
  }
  if (result < 0) throw handle.error(result, ioctl, { part });
  return payload ? new TextDecoder().decode(payload.subarray(0, payload.indexOf(0))) : readNumber(control.type, entry);
}

export function getControl(handle: Handle, control: Control): Task<ControlValue> {
  return exchange(handle, control);
}

export function setControl(handle: Handle, control: Control, value: unknown): Task<ControlValue> {
  if (value === undefined) throw new TypeError(`${control.key} needs a value`);
  return exchange(handle, control, value);
}
