import { printable, type ControlState, type ControlValue } from '@rx-v4l2/core';
import { columns, paint, type Terminal } from '../terminal';

/** The flags that say why a control cannot be set or read now. */
const TELLING_FLAGS: readonly string[] = ['inactive', 'read-only', 'write-only', 'grabbed', 'disabled'];

export function showValue({ type, menu }: ControlState, value: ControlValue | undefined): string {
  if (value === undefined) return type === 'button' || type === 'compound' ? '-' : 'unknown';
  const item = menu?.find(({ index }) => index === value);
  return item ? `${value} (${item.name ?? item.value})` : String(value);
}

function takes({ type, min, max, step, default: usual }: ControlState): string {
  if (type === 'button' || type === 'compound' || type === 'string') return `(${type})`;
  if (type === 'menu' || type === 'integer-menu') return `one of these, usually ${usual}:`;
  const range = type === 'boolean' ? '0 or 1' : `${min} to ${max}${Number(step) > 1 ? ` in steps of ${step}` : ''}`;
  return `${range}, usually ${usual}`;
}

export function controlTable(terminal: Terminal, controls: readonly ControlState[]): string[] {
  const rows = controls.flatMap((control) => {
    const flags = control.flags.filter((flag) => TELLING_FLAGS.includes(flag)).map((flag) => ` [${flag}]`);
    return [
      [control.key, showValue(control, control.value) + flags.join(''), takes(control)],
      ...(control.menu ?? []).map(({ index, name, value }) => ['', '', `  ${index} (${name ?? value})`]),
    ];
  });
  const [title = '', ...lines] = columns([['CONTROL', 'VALUE', 'TAKES'], ...rows.map((row) => row.map(printable))]);
  return [paint(terminal, 'bold', title), ...lines];
}
