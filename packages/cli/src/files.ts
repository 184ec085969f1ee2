// Snapshots and dumps. This is loaded only for them, because the fakes take longer to load than most commands run.
import { printable, type CameraInfo } from '@rx-v4l2/core';
import { fakeKernel, loadDevices, MAX_FILE_BYTES, parseDevices, type FakeDevice } from '@rx-v4l2/testing';
import { errorKind } from './errors';
import type { Source } from './source';
import { findCamera, isNoCamera } from './target';
import { Failure, UsageError, type Terminal } from './terminal';

async function readInput(terminal: Terminal): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of terminal.input()) {
    chunks.push(chunk);
    length += chunk.length;
    // Enough for the parser to refuse.
    if (length > MAX_FILE_BYTES) break;
  }
  return Buffer.concat(chunks);
}

async function loadFile(terminal: Terminal, target: string): Promise<FakeDevice[]> {
  try {
    return target === '-' ? parseDevices(await readInput(terminal)) : loadDevices(target);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reasons: Partial<Record<string, string>> = {
      ENOENT: 'There is no such device or file. `rx-v4l2 list` shows the devices.',
      EISDIR: 'This is a folder, not a device, a snapshot or a dump.',
      EACCES: 'This user may not read it.',
    };
    if (errorKind(error) !== 'unreadable-file' && !code) throw error;
    throw new Failure(
      `${target === '-' ? 'standard input' : printable(target)}: ${reasons[code ?? ''] ?? printable((error as Error).message)}`,
    );
  }
}

export async function kernelOf(terminal: Terminal, target: string): Promise<Source['kernel']> {
  return fakeKernel(await loadFile(terminal, target), { log: false });
}

/** The camera in a file that has this id, or this in its name. */
function cameraIn(kernel: Source['kernel'], name: string): Promise<CameraInfo | undefined> {
  return findCamera(kernel, name).catch((error: unknown) => {
    if (isNoCamera(error)) return undefined;
    throw error;
  });
}

export async function openFile(terminal: Terminal, target: string, node: string | undefined): Promise<Source> {
  const kernel = fakeKernel([], { log: false });
  // A media device's own node comes after those of its entities.
  const loaded = (await loadFile(terminal, target)).map((device) => ({ device, paths: kernel.plug(device) }));
  // Beside a topology or a list of formats, a node that has only controls is not what the file is about.
  const main = loaded.filter(({ device }) => device.type === 'media' || (device.type === 'video' && device.formats));
  const roots = (main.length > 0 ? main : loaded).flatMap(({ paths }) => paths.slice(-1));
  const wanted = node?.replace(/^(?=\d+$)/, '/dev/video') ?? (roots.length === 1 ? roots.join() : '');
  const camera = wanted && !wanted.startsWith('/') ? await cameraIn(kernel, wanted) : undefined;
  const entry = kernel.node(camera?.path ?? wanted);
  if (entry) {
    const device = loaded.find(({ paths }) => paths.includes(entry.path))?.device;
    const codeNames = device?.type === 'media' ? device.codeNames : undefined;
    return { kernel, path: entry.path, type: entry.type, isFile: true, camera, codeNames };
  }
  const choices = kernel.nodes().filter(({ path }) => node !== undefined || roots.includes(path));
  const problem = node === undefined ? 'It holds several devices' : `It has no ${printable(node)}`;
  throw new UsageError(
    `${problem}. Pick one with --node: ${printable(choices.map(({ path, name }) => (name ? `${path} (${name})` : path)).join(', '))}`,
  );
}
