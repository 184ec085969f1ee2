import type { ControlType, MenuItem } from '@rx-v4l2/core';
import { eventTypes, constants as c, names, structs, type Attachment, type ViewOf } from '@rx-v4l2/ioctl';
import type { FakeChange, FakeControl, FakeNode } from '../declare/types';
import { attached, refuse, type ArgumentOf, type File, type Handlers, type Host } from './driver';
import { Events, type Listener } from './events';

const typeNumbers: Record<ControlType, number> = {
  integer: c.V4L2_CTRL_TYPE_INTEGER,
  boolean: c.V4L2_CTRL_TYPE_BOOLEAN,
  menu: c.V4L2_CTRL_TYPE_MENU,
  button: c.V4L2_CTRL_TYPE_BUTTON,
  integer64: c.V4L2_CTRL_TYPE_INTEGER64,
  string: c.V4L2_CTRL_TYPE_STRING,
  bitmask: c.V4L2_CTRL_TYPE_BITMASK,
  'integer-menu': c.V4L2_CTRL_TYPE_INTEGER_MENU,
  compound: c.V4L2_CTRL_TYPE_U8,
};

interface State extends Pick<FakeControl, 'needs' | 'fails'> {
  readonly id: number;
  readonly name: string;
  readonly type: ControlType;
  readonly flags: number;
  readonly menu: readonly MenuItem[];
  readonly step: bigint;
  min: bigint;
  max: bigint;
  default: bigint;
  value: bigint | string;
}

function initial(spec: FakeControl): State {
  const menu = (spec.menu ?? []).map((item, index) => (typeof item === 'string' ? { index, name: item } : item));
  const type = spec.type ?? (menu.length === 0 ? 'integer' : menu[0]?.name === undefined ? 'integer-menu' : 'menu');
  const min = BigInt(spec.min ?? menu[0]?.index ?? 0);
  const start = BigInt(spec.default ?? min);
  return {
    id: spec.id,
    name: spec.name,
    type,
    flags: (spec.flags ?? []).reduce((all, flag) => all | names.controlFlag.value(flag), 0),
    needs: spec.needs,
    fails: spec.fails,
    menu,
    step: BigInt(spec.step ?? 1),
    min,
    max: BigInt(spec.max ?? menu.at(-1)?.index ?? (type === 'boolean' ? 1 : 255)),
    default: start,
    value: type === 'string' ? String(spec.value ?? '') : BigInt(spec.value ?? start),
  };
}

const has = (control: State, flag: string): boolean => Boolean(control.flags & names.controlFlag.value(flag));
const low32 = (value: bigint): number => Number(BigInt.asIntN(32, value));

/** Numbers are clamped and rounded to the step; a wrong menu index or text length is refused. */
function validate(control: State, value: bigint | string): bigint | string {
  const { type, min, max, step, menu } = control;
  if (typeof value === 'string') return value.length < min || value.length > max ? refuse('ERANGE') : value;
  if (type === 'boolean') return BigInt(value !== 0n);
  if (type === 'bitmask') return BigInt.asUintN(32, value) & max;
  if (type === 'button') return 0n;
  if (type === 'menu' || type === 'integer-menu') {
    if (value < min || value > max) refuse('ERANGE');
    return menu.length === 0 || menu.some(({ index }) => BigInt(index) === value) ? value : refuse('EINVAL');
  }
  const rounded = value + step / 2n;
  const offset = (rounded < min ? min : rounded > max ? max : rounded) - min;
  return min + offset - (offset % (step || 1n));
}

function writeNumber(to: { value: number; value64: bigint }, type: ControlType, value: bigint | string): void {
  if (typeof value === 'string') return;
  if (type === 'integer64') to.value64 = value;
  else to.value = low32(value);
}

/** A node's controls, and the events that go with them. */
export class Controls {
  readonly events: Events;
  private readonly all: State[];

  constructor(
    private readonly host: Host,
    spec: FakeNode,
    private readonly onSet?: (id: number) => void,
  ) {
    this.all = (spec.controls ?? []).map(initial).sort((a, b) => a.id - b.id);
    this.events = new Events(host, spec.events ?? ['control'], (id) => this.all.some((control) => control.id === id));
  }

  readonly read = (id: number): number => Number(this.declared(id).value);

  readonly update: FakeChange['update'] = (id, change) => {
    const control = this.declared(id);
    let changes = 0;
    for (const key of ['min', 'max', 'default'] as const) {
      const value = BigInt(change[key] ?? control[key]);
      if (value !== control[key]) changes = c.V4L2_EVENT_CTRL_CH_RANGE;
      control[key] = value;
    }
    this.store(control, validate(control, change.value === undefined ? control.value : BigInt(change.value)), changes);
  };

  open(wake: () => void): Required<Omit<File, 'mmap'>> {
    const { listener, handlers, close } = this.events.open(wake);
    return {
      handlers: { ...handlers, ...(this.all.length > 0 && this.handlers(listener)) },
      isReady: (what) => what === 'event' && listener.queue.length > 0,
      close,
    };
  }

  private declared(id: number): State {
    const control = this.all.find((one) => one.id === id);
    if (!control) throw new RangeError(`This fake declares no control 0x${id.toString(16)}`);
    return control;
  }

  private find(id: number): State {
    return this.all.find((control) => control.id === id) ?? refuse('EINVAL');
  }

  private isLocked({ needs }: State): boolean {
    return needs !== undefined && this.read(needs.id) !== needs.value;
  }

  private flagsOf(control: State): number {
    return control.flags | (this.isLocked(control) ? names.controlFlag.value('inactive') : 0);
  }

  private store(control: State, value: bigint | string, changes: number, origin?: Listener): void {
    if (value !== control.value || control.type === 'button') changes |= c.V4L2_EVENT_CTRL_CH_VALUE;
    control.value = value;
    const { type, min, max, step } = control;
    const flags = this.flagsOf(control);
    const fields = {
      type: typeNumbers[type],
      flags,
      minimum: low32(min),
      maximum: low32(max),
      step: low32(step),
      default_value: low32(control.default),
    };
    const write = ({ ctrl }: ArgumentOf<'VIDIOC_DQEVENT'>['u']): void =>
      writeNumber(Object.assign(ctrl, fields), type, value);
    if (changes) this.events.raise(eventTypes.control, control.id, changes, write, origin);
  }

  private each(
    argument: ArgumentOf<'VIDIOC_G_EXT_CTRLS'>,
    attachments: readonly Attachment[],
    visit: (control: State, entry: ViewOf<typeof structs.v4l2_ext_control>, text: Uint8Array | undefined) => void,
  ): void {
    const list = attached(attachments, argument.controls);
    for (let index = 0; index < argument.count; index++) {
      const entry = structs.v4l2_ext_control.view(this.host.abi, list.bytes, index);
      const control = this.find(entry.id);
      const text = control.type === 'string' ? attached(list.attachments, entry.ptr).bytes : undefined;
      visit(control, entry, text);
      if (typeof control.value === 'string') text?.fill(0).set(new TextEncoder().encode(control.value));
      writeNumber(entry, control.type, control.value);
    }
  }

  private handlers(listener: Listener): Handlers {
    const next = c.V4L2_CTRL_FLAG_NEXT_CTRL | c.V4L2_CTRL_FLAG_NEXT_COMPOUND;
    return {
      VIDIOC_QUERY_EXT_CTRL: (to) => {
        const id = to.id & ~next;
        const control = to.id & next ? (this.all.find((one) => one.id > id) ?? refuse('EINVAL')) : this.find(id);
        if (control.fails) refuse(control.fails);
        const { name, min: minimum, max: maximum, step } = control;
        const flags = this.flagsOf(control);
        Object.assign(to, { id: control.id, type: typeNumbers[control.type], name, flags, minimum, maximum, step });
        to.default_value = control.default;
      },
      VIDIOC_QUERYMENU: (to) => {
        const item = this.find(to.id).menu.find(({ index }) => index === to.index) ?? refuse('EINVAL');
        if (item.name === undefined) to.value = BigInt(item.value ?? 0);
        else to.name = item.name;
      },
      VIDIOC_G_EXT_CTRLS: (argument, attachments) =>
        this.each(argument, attachments, (control) => {
          if (control.fails) refuse(control.fails);
          if (has(control, 'write-only')) refuse('EACCES');
        }),
      VIDIOC_S_EXT_CTRLS: (argument, attachments) =>
        this.each(argument, attachments, (control, entry, text) => {
          if (has(control, 'read-only') || this.isLocked(control)) refuse('EACCES');
          if (has(control, 'grabbed')) refuse('EBUSY');
          const number = control.type === 'integer64' ? entry.value64 : BigInt(entry.value);
          const value = text ? new TextDecoder().decode(text.subarray(0, text.indexOf(0))) : number;
          this.store(control, validate(control, value), 0, listener);
          for (const other of this.all.filter(({ needs }) => needs?.id === control.id))
            this.store(other, other.value, c.V4L2_EVENT_CTRL_CH_FLAGS | c.V4L2_EVENT_CTRL_CH_VALUE, listener);
          this.onSet?.(control.id);
        }),
    };
  }
}
