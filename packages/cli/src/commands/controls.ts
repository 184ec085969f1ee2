import { printable, withCamera, withSubdev, withVideoNode } from '@rx-v4l2/core';
import type { Camera, ControlState, DeviceNode, ListedControl, V4l2Error } from '@rx-v4l2/core';
import { catchError, fromEvent, lastValueFrom, takeUntil, tap, toArray, type Observable } from 'rxjs';
import { errorKind } from '../errors';
import { checkOneCamera } from '../file-limits';
import { controlTable, showValue } from '../render/controls';
import { deviceOf, type Source } from '../source';
import { printJson, printLines, UsageError, type Terminal } from '../terminal';

export interface ControlsOptions {
  /** `name` to show a control, and `name=value` to set it. */
  readonly words: readonly string[];
  readonly watch?: boolean;
  readonly json?: boolean;
}

type Owner = Camera | DeviceNode;

const NONE_IN_FILE = 'This file lists no controls. A dump has them only if it includes the output of `v4l2-ctl -L`.\n';

/** A camera's controls are those of its whole pipeline. A sub-device, or a node that is no one camera, has only its own. */
function withOwner(source: Source, use: (owner: Owner) => Promise<void>): Observable<void> {
  const { kernel, path, type } = source;
  if (type === 'subdev') return withSubdev(path, use, { kernel });
  let isFound = false;
  const useCamera = (camera: Camera): Promise<void> => {
    isFound = true;
    return use(camera);
  };
  return withCamera(deviceOf(source), useCamera, { kernel }).pipe(
    catchError((error: unknown) => {
      if (isFound || type !== 'video' || !errorKind(error)) throw error;
      return withVideoNode(path, use, { kernel });
    }),
  );
}

const switches: Partial<Record<string, number>> = { on: 1, true: 1, yes: 1, off: 0, false: 0, no: 0 };

/** A menu's item is passed on by its name, and so is anything that the library should refuse. */
function valueFor({ key, type }: ListedControl, text: string): number | string {
  if (type === 'string') return text;
  const number = /^(-?\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : type === 'boolean' && switches[text.toLowerCase()];
  if (number === undefined) throw new UsageError(`${key} takes on or off, not "${text}"`);
  return typeof number === 'number' && Number.isSafeInteger(number) ? number : text;
}

async function find(owner: Owner, all: readonly ControlState[], name: string): Promise<ControlState> {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const found = all.find(({ id }) => id === Number(name)) ?? all.find(({ key }) => plain(key) === plain(name));
  if (found) return found;
  // The library's own error suggests what may have been meant.
  const advice = await lastValueFrom(owner.getControl(name)).then(
    () => undefined,
    (error: unknown) => {
      if (errorKind(error) !== 'invalid-argument') throw error;
      return (error as V4l2Error).advice;
    },
  );
  throw new UsageError(advice ?? `There is no control ${name}`);
}

/** A key means the first control that has it, so any other goes by its number. */
function nameFor({ key, id }: ControlState, all: readonly ControlState[]): string {
  return all.find((other) => other.key === key)?.id === id ? key : String(id);
}

async function showAndSet(terminal: Terminal, owner: Owner, options: ControlsOptions, isFile: boolean): Promise<void> {
  const { words, json, watch } = options;
  const read = (): Promise<ControlState[]> => lastValueFrom(owner.controlStates().pipe(toArray()));
  let states = await read();
  const named = new Set<number>();
  const values: Record<string, number | string> = {};
  // v4l2-ctl takes several with commas between.
  for (const word of words.flatMap((one) => one.split(one.includes('=') ? /,(?=\w+=)/ : ','))) {
    const [, name = '', text] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const control = await find(owner, states, name);
    named.add(control.id);
    if (text !== undefined) values[nameFor(control, states)] = valueFor(control, text);
  }
  if (Object.keys(values).length > 0) {
    for (const [key, chosen] of Object.entries(await lastValueFrom(owner.setControls(values))))
      if (typeof values[key] === 'number' && values[key] !== chosen)
        terminal.err(`${key}: the driver made ${chosen} of ${values[key]}.\n`);
    states = await read();
  }
  const shown = states.filter(({ id }) => named.size === 0 || named.has(id));
  if (json && !watch) return printJson(terminal, shown);
  if (shown.length === 0) return terminal.err(isFile ? NONE_IN_FILE : 'This device has no controls.\n');
  if (!json) printLines(terminal, controlTable(terminal, shown));
  if (watch) await follow(terminal, owner, shown, json);
}

async function follow(terminal: Terminal, owner: Owner, shown: readonly ControlState[], json = false): Promise<void> {
  const changes = 'controlChanges' in owner ? owner.controlChanges() : owner.events({ types: ['control'] });
  await lastValueFrom(
    changes.pipe(
      tap((event) => {
        const before = shown.find(({ id }) => event.type === 'control' && id === event.control.id);
        if (!before || event.type !== 'control') return;
        const now = { ...before, ...event.control, value: event.value } as ControlState;
        if (json) return printJson(terminal, now, 0);
        const flags = event.changes.includes('flags')
          ? ` (${now.flags.includes('inactive') ? 'inactive' : 'active'})`
          : '';
        printLines(terminal, [printable(`${now.key}=${showValue(now, now.value)}${flags}`)]);
      }),
      takeUntil(fromEvent(terminal.readerLeft, 'abort')),
    ),
    { defaultValue: undefined },
  );
}

export async function controls(terminal: Terminal, source: Source, options: ControlsOptions): Promise<void> {
  if (options.watch && source.isFile) throw new UsageError('--watch needs a device. Nothing changes in a file');
  if (source.type === 'media') await checkOneCamera(source);
  await lastValueFrom(withOwner(source, (owner) => showAndSet(terminal, owner, options, source.isFile)));
  if (source.isFile && options.words.some((word) => word.includes('=')))
    terminal.err('Set in a copy in memory. The file is unchanged.\n');
}
