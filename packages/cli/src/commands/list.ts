import { cameras, devices, printable, type Device, type Kernel } from '@rx-v4l2/core';
import { from, lastValueFrom, toArray } from 'rxjs';
import { errorKind } from '../errors';
import { allTopologies } from '../locate';
import { columns, paint, printJson, printLines, type Terminal } from '../terminal';

async function cameraLines(terminal: Terminal, kernel: Kernel): Promise<string[]> {
  // A missing permission is reported with the nodes.
  const found = await lastValueFrom(cameras({ kernel }).pipe(toArray())).catch((error: unknown) => {
    if (errorKind(error) === 'permission') return [];
    throw error;
  });
  const rows = found.map(({ name, path, id }) => ['', name || 'Unnamed', path, `id: ${id}`].map(printable));
  return [paint(terminal, 'bold', 'Cameras'), ...(found.length > 0 ? columns(rows) : ['  none'])];
}

export async function list(terminal: Terminal, kernel: Kernel, options: { json?: boolean }): Promise<void> {
  const found = await lastValueFrom(devices({ kernel }).pipe(toArray()));

  // A sensor hangs off an I2C bus, so only its media device says which camera it is part of.
  const mediaOf = new Map<string | undefined, string>();
  for (const { path, topology } of await allTopologies(kernel, from(found))) {
    for (const member of [path, ...topology.entities.map((entity) => entity.path)]) mediaOf.set(member, path);
  }
  const groups = new Map<string, Device[]>();
  for (const device of found) {
    const key = mediaOf.get(device.path) ?? device.parent;
    if (!groups.get(key)?.push(device)) groups.set(key, [device]);
  }
  const titleOf = ([first]: readonly Device[]): string =>
    `${first?.name || 'Unnamed'} (${first?.busInfo || first?.parent})`;

  if (options.json)
    return printJson(
      terminal,
      [...groups.values()].flatMap((group) => group.map((device) => ({ ...device, group: titleOf(group) }))),
    );
  if (found.length === 0) return terminal.err('No V4L2 devices were found.\n');
  const row = ({ path, role, name, problem }: Device): string[] =>
    ['', path, role, name, problem ? `cannot be opened: ${problem.kind}` : ''].map(printable);
  const blocks = [...groups.values()].map((group) => [
    paint(terminal, 'bold', printable(titleOf(group))),
    ...columns(group.map(row)),
  ]);
  printLines(terminal, [...(await cameraLines(terminal, kernel)), ...blocks.flatMap((block) => ['', ...block])]);
  const denied = found.find(({ problem }) => problem?.kind === 'permission')?.problem;
  if (denied) terminal.err(`${denied.message}\n`);
}
