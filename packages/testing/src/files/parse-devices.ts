import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { FakeDevice } from '../declare/types';
import { assembleDevices } from '../dumps/nodes';
import { readReports } from '../dumps/reports';
import { Scanner } from '../dumps/scanner';
import { readTopologies } from '../dumps/topology';
import { fakeKernel } from '../kernel/fake-kernel';
import { parseSnapshot } from '../snapshot/parse';
import { checkLength, MAX_FILE_BYTES, readLines } from './decode';
import { LoadError } from './load-error';
import { splitPrefixes } from './prefixes';

/** Bug reports often quote a few controls beside a whole dump. That must not cost the reader the dump. */
function readDumps(scanner: Scanner): FakeDevice[] {
  const topologies = readTopologies(scanner);
  try {
    return assembleDevices(topologies, readReports(scanner, { readsControls: true }));
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    const devices = assembleDevices(topologies, readReports(scanner, { readsControls: false }));
    if (devices.length === 0) throw error;
    process.emitWarning(`The dump is loaded without its controls, which are not whole: ${error.message}`);
    return devices;
  }
}

function parse(input: string | Uint8Array): FakeDevice[] {
  const { lines, prefixes } = splitPrefixes(readLines(input));
  const json = lines.findIndex((line) => line.startsWith('{'));
  if (json >= 0 && lines.some((line) => line.includes('"rx-v4l2-snapshot"'))) return [parseSnapshot(lines, json)];
  const scanner = new Scanner(lines, prefixes);
  const devices = readDumps(scanner);
  if (devices.length > 0) return devices;
  if (json >= 0) return [parseSnapshot(lines, json)];
  if (lines.every((line) => line === '')) throw new LoadError('It is empty.');
  if (readReports(scanner, { readsControls: false }).some(({ identity }) => identity?.driver)) {
    throw new LoadError(
      'It names a driver, but lists no formats, controls or topology, so there is nothing to load. Add the output of `v4l2-ctl --list-formats-ext` and, on a board, of `media-ctl -p`.',
    );
  }
  throw new LoadError(
    'It is not a snapshot, nor the whole output of `media-ctl -p`, `v4l2-ctl --list-formats-ext` or `v4l2-ctl -L`.',
    {
      line: lines.findIndex(Boolean) + 1,
    },
  );
}

/** These limits are far above any real hardware. Without them, a small file could take very long to load. */
function checkCounts(devices: readonly FakeDevice[]): void {
  const subdevs = devices
    .flatMap((device) => (device.type === 'media' ? device.entities : device))
    .filter((part) => part.type === 'subdev');
  if (devices.length > 256) throw new LoadError('It holds more than 256 devices.');
  if (subdevs.some(({ pads, routes = [] }) => pads.length > 256 || routes.length > 1024)) {
    throw new LoadError('It holds a sub-device with more than 256 pads or 1,024 routes.');
  }
}

/**
 * Reads a snapshot or a dump, as devices for `fakeKernel`. A dump is the output of `media-ctl -p`, or of `v4l2-ctl` with
 * `--list-formats-ext`, `-L` or `--all`. It tells the kind by the content, and takes text as people save, log and paste
 * it. What a dump does not say stays unknown.
 *
 * Throws a {@link LoadError} with the line or the field if the input is damaged, cut short or from a newer version. If
 * only the controls beside a whole topology or list of formats are damaged, it leaves them out with a process warning.
 *
 * @example
 * ```ts
 * import { fakeKernel, parseDevices } from '@rx-v4l2/testing';
 *
 * const kernel = fakeKernel(parseDevices(`
 *   [0]: 'YUYV' (YUYV 4:2:2)
 *     Size: Discrete 640x480
 *       Interval: Discrete 0.033s (30.000 fps)
 * `));
 * ```
 */
export function parseDevices(input: string | Uint8Array): FakeDevice[] {
  const devices = parse(input);
  checkCounts(devices);
  try {
    fakeKernel(devices);
  } catch (error) {
    throw new LoadError(`It describes a device that cannot exist. ${(error as Error).message}.`);
  }
  return devices;
}

/** {@link parseDevices} for a file, given its path or descriptor. One over 16 MiB is refused without being read. */
export function loadDevices(file: string | URL | number): FakeDevice[] {
  const fd = typeof file === 'number' ? file : openSync(file, 'r');
  try {
    // After a plain fstat of a pipe, Node's next import does not follow symbolic links, which pnpm's packages need.
    checkLength(Number(fstatSync(fd, { bigint: true }).size));
    // A pipe has no size, so one byte too many is read to find out.
    const bytes = Buffer.allocUnsafe(MAX_FILE_BYTES + 1);
    let length = 0;
    for (let count = 1; count > 0 && length < bytes.length; length += count)
      count = readSync(fd, bytes, length, bytes.length - length, null);
    return parseDevices(bytes.subarray(0, length));
  } finally {
    if (fd !== file) closeSync(fd);
  }
}
