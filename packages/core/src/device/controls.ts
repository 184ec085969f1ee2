// Reading and setting controls' values.
import { errno, ioctls, structs, type Attachment } from '@rx-v4l2/ioctl';
import { hasKind } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { show } from '../values/arguments';
import { isMenu, menuOf, showChoices } from './control-menu';
import { checkNumber, readNumber, type Control, type ControlValue } from './control-values';

const { VIDIOC_G_EXT_CTRLS, VIDIOC_S_EXT_CTRLS } = ioctls;
/** Far longer than any driver's text. */
const MAX_TEXT = 65535;

function textPayload({ key, max }: Control, value: unknown): Uint8Array {
  const payload = new Uint8Array(Math.min(Math.max(Number(max), 0), MAX_TEXT) + 1);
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
    const choices = isMenu(control) ? ` ${showChoices(yield* menuOf(handle, control))}` : '';
    const advice = `The driver refused. Its range is ${control.min} to ${control.max}.${choices}`;
    throw handle.error(result, ioctl, { part, advice });
  }
  if (result < 0) throw handle.error(result, ioctl, { part });
  return payload ? new TextDecoder().decode(payload.subarray(0, payload.indexOf(0))) : readNumber(control.type, entry);
}

export function getControl(handle: Handle, control: Control): Task<ControlValue> {
  return exchange(handle, control);
}

/** Gives `undefined` for a control that has no value, or that the device refuses to read, as webcams often do. */
export function* readIfAble(handle: Handle, control: Control): Task<ControlValue | undefined> {
  if (control.type === 'button' || control.type === 'compound' || control.flags.includes('write-only'))
    return undefined;
  try {
    return yield* getControl(handle, control);
  } catch (error) {
    if (hasKind(error, 'unsupported', 'invalid-argument', 'busy', 'io') && error.code !== 'ETIMEDOUT') return undefined;
    throw error;
  }
}

/**
 * Reads several numeric controls of a sub-device in one call. The call counts as quick, so pass only controls whose
 * values the kernel keeps in memory. If the driver refuses one, the whole call fails, and they are read one by one.
 */
export function* getControls(handle: Handle, controls: readonly Control[]): Task<(ControlValue | undefined)[]> {
  if (controls.length === 0) return [];
  const { v4l2_ext_control: element } = structs;
  const bytes = new Uint8Array(controls.length * element.size(handle.abi));
  const entries = controls.map(({ id, type }, index) => ({
    type,
    entry: Object.assign(element.view(handle.abi, bytes, index), { id }),
  }));
  const argument = Object.assign(VIDIOC_G_EXT_CTRLS.struct.create(handle.abi), { count: controls.length });
  const attachments = [{ at: argument.controls, bytes }];
  const result = yield* handle.attempt(VIDIOC_G_EXT_CTRLS, argument, { attachments });
  if (result === 0) return entries.map(({ type, entry }) => readNumber(type, entry));
  if (result !== -errno.EINVAL && result !== -errno.EACCES) throw handle.error(result, VIDIOC_G_EXT_CTRLS);
  const values: (ControlValue | undefined)[] = [];
  for (const control of controls) values.push(yield* readIfAble(handle, control));
  return values;
}

/** Sets some 32-bit controls in one call, so that they reach the same frame. Gives the values that the driver chose. */
export function* setTogether(handle: Handle, values: ReadonlyMap<number, number>): Task<Map<number, number>> {
  const { v4l2_ext_control: element } = structs;
  const bytes = new Uint8Array(values.size * element.size(handle.abi));
  const entries = [...values].map(([id, value], index) =>
    Object.assign(element.view(handle.abi, bytes, index), { id, value }),
  );
  const argument = Object.assign(VIDIOC_S_EXT_CTRLS.struct.create(handle.abi), { count: values.size });
  yield* handle.send(VIDIOC_S_EXT_CTRLS, argument, { slow: true, attachments: [{ at: argument.controls, bytes }] });
  return new Map(entries.map(({ id, value }) => [id, value]));
}

/** Throws if a control cannot hold a value. */
export function checkValue(control: Control, value: unknown): void {
  if (value === undefined) throw new TypeError(`${control.key} needs a value`);
  if (control.type === 'string') textPayload(control, value);
  else if (control.type !== 'compound') checkNumber(control, value);
}

export function setControl(handle: Handle, control: Control, value: unknown): Task<ControlValue> {
  checkValue(control, value);
  return exchange(handle, control, value);
}
