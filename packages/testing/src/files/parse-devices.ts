import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { FakeDevice } from '../declare/types';
import { FORMATS_START, parseFormats } from '../dumps/formats';
import { Scanner } from '../dumps/scanner';
import { parseTopology, TOPOLOGY_START } from '../dumps/topology';
import { fakeKernel } from '../kernel/fake-kernel';
import { parseSnapshot } from '../snapshot/parse';
import { checkLength, MAX_BYTES, readLines } from './decode';
import { LoadError } from './load-error';

function parse(lines: readonly string[]): FakeDevice[] {
  const json = lines.findIndex((line) => line.startsWith('{'));
  if (json >= 0 && lines.some((line) => line.includes('"rx-v4l2-snapshot"'))) return [parseSnapshot(lines, json)];
  const scanner = new Scanner(lines);
  const devices = [
    ...(scanner.restartFor(TOPOLOGY_START) ? parseTopology(scanner) : []),
    ...(scanner.restartFor(FORMATS_START) ? parseFormats(scanner) : []),
  ];
  if (devices.length > 0) return devices;
  if (json >= 0) return [parseSnapshot(lines, json)];
  if (lines.every((line) => line === '')) throw new LoadError('It is empty.');
  throw new LoadError(
    'It is not a snapshot, nor the whole output of `media-ctl -p` or `v4l2-ctl --list-formats-ext`.',
    {
      line: lines.findIndex(Boolean) + 1,
    },
  );
}

/** Far above any real hardware. They keep the time that a file can take in step with its size. */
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
 * Reads a snapshot, or the output of `media-ctl -p` or `v4l2-ctl --list-formats-ext`, as devices for `fakeKernel`. It
 * tells the kind by the content, and takes text as people save and paste it. What a dump does not say stays unknown.
 *
 * Throws a {@link LoadError} with the line or the field if the input is damaged, cut short or from a newer version.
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
  const devices = parse(readLines(input));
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
    checkLength(fstatSync(fd).size);
    // A pipe has no size, so one byte too many is read to find out.
    const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
    let length = 0;
    for (let count = 1; count > 0 && length < bytes.length; length += count)
      count = readSync(fd, bytes, length, bytes.length - length, null);
    return parseDevices(bytes.subarray(0, length));
  } finally {
    if (fd !== file) closeSync(fd);
  }
}
