import { printable } from '@rx-v4l2/core';
import type { FakeDevice } from '../declare/types';
import { checkEncoding } from '../files/decode';
import { LoadError } from '../files/load-error';
import { toDevice } from './replay';
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION, snapshotSchema, type Snapshot } from './schema';

/** Where the object that begins the text ends, or the text's end if it never does. */
function endOfObject(text: string): number {
  let [depth, isInString] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const letter = text[at];
    if (isInString && letter === '\\') at++;
    else if (letter === '"') isInString = !isInString;
    else if (!isInString && letter === '{') depth++;
    else if (!isInString && letter === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}

/** V8 names the position of some faults, and only quotes the text around others. */
function positionOf(message: string, text: string): number {
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const [, before, excerpt] = /, (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message) ?? [];
  return position ? Number(position) : excerpt ? text.indexOf(excerpt) + (before ? 10 : 0) : text.length;
}

function readJson(lines: readonly string[], first: number): unknown {
  // Joining with spaces mends any string that mail has wrapped.
  const whole = lines.slice(first).join(' ');
  const text = whole.slice(0, endOfObject(whole)).trimEnd();
  const lineAt = (position: number): number => {
    let line = first;
    let end = 0;
    for (const text of lines.slice(first, -1)) {
      end += text.length + 1;
      if (end > position) break;
      line++;
    }
    return line + 1;
  };
  const last = lineAt(text.length - 1);
  lines.slice(first, last).forEach((line, index) => checkEncoding(line, first + index + 1));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const position = positionOf((error as Error).message, text);
    const fault =
      position >= text.length
        ? 'It ends before its JSON does, so it is cut short.'
        : 'This is not valid JSON. The snapshot is damaged or abridged here.';
    throw new LoadError(fault, { line: lineAt(Math.min(position, text.length - 1)) });
  }
  const second = whole.indexOf(`"${SNAPSHOT_FORMAT}"`, text.length);
  if (second >= 0)
    throw new LoadError('A second snapshot begins here. Put each snapshot in a file of its own.', {
      line: lineAt(second),
    });
  return json;
}

const fieldName = (path: readonly PropertyKey[]): string =>
  printable(
    path
      .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
      .join('')
      .slice(1),
  );

function checkLinks({ device }: Snapshot): void {
  if (device.type !== 'media') return;
  const pads = new Map(device.entities.map((entity) => [entity.name, entity.pads]));
  device.links.forEach((link, index) => {
    for (const end of ['source', 'sink'] as const) {
      const pad = pads.get(link[end].entity)?.[link[end].pad];
      if (pad && (link.anyDirection ?? pad.direction === end)) continue;
      throw new LoadError(`No entity has this ${end} pad.`, { field: `device.links[${index}].${end}` });
    }
  });
}

export function parseSnapshot(lines: readonly string[], first: number): FakeDevice {
  const json = readJson(lines, first) as Partial<Record<keyof Snapshot, unknown>>;
  if (json.format !== SNAPSHOT_FORMAT)
    throw new LoadError(`This JSON is no snapshot. In a snapshot, this field is "${SNAPSHOT_FORMAT}".`, {
      field: 'format',
    });
  if (typeof json.version === 'number' && json.version > SNAPSHOT_VERSION) {
    const reason = `This snapshot is version ${json.version}, and this rx-v4l2 reads up to version ${SNAPSHOT_VERSION}. Upgrade rx-v4l2.`;
    throw new LoadError(reason, { field: 'version' });
  }
  // Only the first fault is reported, and a large file can hold enough of them to exhaust memory.
  const { data, error } = snapshotSchema.safeParse(json, { abortEarly: true } as object);
  if (error) {
    const [issue] = error.issues;
    throw new LoadError(`${printable(issue?.message.slice(0, 300) ?? '')}. The snapshot is damaged.`, {
      field: fieldName(issue?.path ?? []),
    });
  }
  checkLinks(data);
  return toDevice(data);
}
