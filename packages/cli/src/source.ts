// Turns TARGET into a kernel and a node in it.
import { statSync, type BigIntStats } from 'node:fs';
import type { CameraInfo, Kernel } from '@rx-v4l2/core';
import type { NodeEntry } from '@rx-v4l2/ioctl';
import { cameraNamed, spelledOut } from './target';
import { UsageError, type Terminal } from './terminal';

export interface Source {
  readonly kernel: Kernel;
  readonly path: string;
  readonly type: NodeEntry['type'];
  readonly isFile: boolean;
  /** The camera, if that was named rather than a node. On a board its `name` is its sensor's entity. */
  readonly camera?: CameraInfo;
  /** What a dump calls the bus codes that the library knows only as numbers. */
  readonly codeNames?: Readonly<Record<string, string>>;
}

export interface SourceOptions {
  readonly node?: string;
}

/** What to give `camera` and `withCamera`. */
export const deviceOf = ({ camera, path }: Source): string => camera?.id ?? path;

function statsOf(path: string): BigIntStats | undefined {
  try {
    // It may be a pipe. process-terminal.ts says why that needs `bigint`.
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

export async function openSource(
  terminal: Terminal,
  given: string | undefined,
  { node }: SourceOptions,
): Promise<Source> {
  if (given === '') throw new UsageError('The target is empty. Leave it out to use the first camera');
  const { kernel } = terminal;
  const camera = await cameraNamed(kernel, spelledOut(given));
  const path = camera?.path ?? spelledOut(given) ?? '';
  const stats = statsOf(path);
  const listed = path === '-' || stats?.isFIFO() ? undefined : kernel.node(path);
  const isDevice = listed ?? (path !== '/dev/stdin' && stats?.isCharacterDevice());
  if (!isDevice) return (await import('./files')).openFile(terminal, path, node);
  if (node !== undefined)
    throw new UsageError('--node picks a node inside a snapshot or a dump. For a device, give its path alone');
  // Without sysfs, the name is all there is to go by.
  const type = listed?.type ?? (path.includes('subdev') ? 'subdev' : path.includes('media') ? 'media' : 'video');
  return { kernel, path, type, isFile: false, camera };
}
