// Turns TARGET into a kernel and a node in it.
import { statSync } from 'node:fs';
import { printable, type Kernel } from '@rx-v4l2/core';
import type { NodeEntry } from '@rx-v4l2/ioctl';
import { fakeKernel, LoadError, loadDevices, parseDevices, type FakeDevice } from '@rx-v4l2/testing';
import { Failure, UsageError, type Terminal } from './terminal';

const MAX_INPUT = 16 * 1024 * 1024;

export interface Source {
  readonly kernel: Kernel;
  readonly path: string;
  readonly type: NodeEntry['type'];
  readonly isFile: boolean;
  /** What a dump calls the bus codes that the library knows only as numbers. */
  readonly codeNames?: Readonly<Record<string, string>>;
}

export interface SourceOptions {
  readonly node?: string;
}

async function readInput(terminal: Terminal): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of terminal.input()) {
    chunks.push(chunk);
    // Enough for the parser to refuse.
    if ((length += chunk.length) > MAX_INPUT) break;
  }
  return Buffer.concat(chunks);
}

export async function loadFile(terminal: Terminal, target: string): Promise<FakeDevice[]> {
  try {
    return target === '-' ? parseDevices(await readInput(terminal)) : loadDevices(target);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reasons: Partial<Record<string, string>> = {
      ENOENT: 'There is no such device or file. `rx-v4l2 list` shows the devices.',
      EISDIR: 'This is a folder, not a device, a snapshot or a dump.',
      EACCES: 'This user may not read it.',
    };
    if (!(error instanceof LoadError) && !code) throw error;
    throw new Failure(
      `${target === '-' ? 'standard input' : printable(target)}: ${reasons[code ?? ''] ?? printable((error as Error).message)}`,
    );
  }
}

function isCharacterDevice(path: string): boolean {
  try {
    return path !== '/dev/stdin' && statSync(path).isCharacterDevice();
  } catch {
    return false;
  }
}

export async function openSource(terminal: Terminal, target: string, { node }: SourceOptions): Promise<Source> {
  const listed = target === '-' ? undefined : terminal.kernel.node(target);
  if (listed ?? isCharacterDevice(target)) {
    if (node !== undefined)
      throw new UsageError('--node picks a node inside a snapshot or a dump. For a device, give its path alone');
    // Without sysfs, the name is all there is to go by.
    const type = listed?.type ?? (target.includes('subdev') ? 'subdev' : target.includes('media') ? 'media' : 'video');
    return { kernel: terminal.kernel, path: target, type, isFile: false };
  }

  const kernel = fakeKernel([], { log: false });
  // A media device's own node comes after those of its entities.
  const loaded = (await loadFile(terminal, target)).map((device) => ({ device, paths: kernel.plug(device) }));
  // Beside a topology or a list of formats, a node that has only controls is not what the file is about.
  const main = loaded.filter(({ device }) => device.type === 'media' || (device.type === 'video' && device.formats));
  const roots = (main.length > 0 ? main : loaded).flatMap(({ paths }) => paths.slice(-1));
  const entry = kernel.node(node ?? (roots.length === 1 ? roots.join() : ''));
  if (entry) {
    const device = loaded.find(({ paths }) => paths.includes(entry.path))?.device;
    const codeNames = device?.type === 'media' ? device.codeNames : undefined;
    return { kernel, path: entry.path, type: entry.type, isFile: true, codeNames };
  }
  const choices = kernel.nodes().filter(({ path }) => node !== undefined || roots.includes(path));
  const problem = node === undefined ? 'It holds several devices' : `It has no ${printable(node)}`;
  throw new UsageError(
    `${problem}. Pick one with --node: ${printable(choices.map(({ path, name }) => (name ? `${path} (${name})` : path)).join(', '))}`,
  );
}
