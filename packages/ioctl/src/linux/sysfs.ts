// Nodes are told apart by their device numbers. A container can give a node any name, and may have no sysfs.
import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { NodeEntry } from '../kernel';

const V4L2_MAJOR = 81;

/** A device can go away between any two reads. */
function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const attribute = (folder: string, name: string): string | undefined =>
  ifPresent(() => readFileSync(`${folder}/${name}`, 'utf8').replace(/\n$/, ''));

const numbersOf = ({ rdev }: Stats): { major: number; minor: number } => ({
  major: (rdev >>> 8) & 0xfff,
  minor: (rdev & 0xff) | ((rdev >>> 12) & 0xfff00),
});

const keyOf = ({ major, minor }: { major: number; minor: number }): string => `${major}:${minor}`;

const folderOf = (stats: Stats): string => `/sys/dev/char/${keyOf(numbersOf(stats))}`;

function characterDevice(path: string): Stats | undefined {
  const stats = ifPresent(() => statSync(path));
  return stats?.isCharacterDevice() ? stats : undefined;
}

function placeAmongSiblings(folder: string): number {
  const number = (name: string): number => Number(/^media(\d+)$/.exec(name)?.[1]);
  return (ifPresent(() => readdirSync(dirname(folder))) ?? []).filter((name) => number(name) < number(basename(folder)))
    .length;
}

const typeByName = (name: string): NodeEntry['type'] =>
  name.includes('subdev') ? 'subdev' : /^(radio|vbi|swradio|v4l-touch)/.test(name) ? 'other' : 'video';

/** What sysfs says of a node. `path` is the kernel's name for it, which this /dev need not follow. */
function describe(link: string): Omit<NodeEntry, 'instance'> | undefined {
  const folder = ifPresent(() => realpathSync.native(link));
  if (!folder) return undefined;
  const uevent = attribute(folder, 'uevent') ?? '';
  const [, major, minor, name] = /MAJOR=(\d+)\nMINOR=(\d+)\nDEVNAME=(.+)/.exec(uevent) ?? [];
  const isMedia = /^media\d+$/.test(basename(folder));
  if (!name || !(isMedia || basename(dirname(folder)) === 'video4linux')) return undefined;
  return {
    path: `/dev/${name}`,
    type: isMedia ? 'media' : typeByName(name),
    major: Number(major),
    minor: Number(minor),
    name: attribute(folder, isMedia ? 'model' : 'name') ?? '',
    parent: dirname(isMedia ? folder : dirname(folder)).replace(/^\/sys\/devices\//, ''),
    isLocal: !folder.includes('/usb'),
    index: isMedia ? placeAmongSiblings(folder) : Number(attribute(folder, 'index') ?? 0),
  };
}

function atOwnPath(entry: Omit<NodeEntry, 'instance'>): NodeEntry | undefined {
  const stats = characterDevice(entry.path);
  return stats && keyOf(numbersOf(stats)) === keyOf(entry) ? { ...entry, instance: stats.ino } : undefined;
}

/** The media devices' major number is given out at boot. */
const mediaMajor = (): number => Number(/^ *(\d+) media$/m.exec(attribute('/proc', 'devices') ?? '')?.[1]);

function entryAt(path: string, stats: Stats, media: () => number): NodeEntry | undefined {
  const listed = describe(folderOf(stats));
  if (listed) return atOwnPath(listed) ?? { ...listed, path, instance: stats.ino };
  const numbers = numbersOf(stats);
  const name = basename(path);
  const type = numbers.major === V4L2_MAJOR ? typeByName(name) : numbers.major === media() ? 'media' : undefined;
  return type && { path, type, ...numbers, name, parent: `char/${keyOf(numbers)}`, index: 0, instance: stats.ino };
}

/** Looks at every device in /dev, for those that are not where sysfs says. */
function search(hasSysfs: boolean): NodeEntry[] {
  const media = mediaMajor();
  return (ifPresent(() => readdirSync('/dev', { withFileTypes: true })) ?? []).flatMap((file) => {
    // A node that is mounted into a container is listed as the plain file under it.
    const stats = file.isDirectory() || file.isSymbolicLink() ? undefined : characterDevice(`/dev/${file.name}`);
    if (!stats || ![V4L2_MAJOR, media].includes(numbersOf(stats).major)) return [];
    // With sysfs, a node that it does not have is left over from a device that has gone.
    if (hasSysfs && !describe(folderOf(stats))) return [];
    return entryAt(`/dev/${file.name}`, stats, () => media) ?? [];
  });
}

export function nodes(): readonly NodeEntry[] {
  const listed = ['/sys/class/video4linux', '/sys/bus/media/devices'].flatMap((folder) =>
    (ifPresent(() => readdirSync(folder)) ?? []).flatMap((name) => describe(`${folder}/${name}`) ?? []),
  );
  const present = listed.flatMap((entry) => atOwnPath(entry) ?? []);
  if (listed.length > 0 && present.length === listed.length) return present;
  const hasSysfs = listed.length > 0 || ifPresent(() => statSync('/sys/dev/char')) !== undefined;
  return [...new Map([...search(hasSysfs), ...present].map((entry) => [keyOf(entry), entry])).values()];
}

export function node(path: string): NodeEntry | undefined {
  const stats = characterDevice(path);
  return stats && entryAt(ifPresent(() => realpathSync.native(path)) ?? path, stats, mediaMajor);
}

/** Whether a file is certainly no camera. Opening a serial port or a watchdog has effects, so it is not tried. */
export function isForeign(stats: Stats): boolean {
  if (!stats.isCharacterDevice()) return true;
  const subsystem = ifPresent(() => basename(realpathSync.native(`${folderOf(stats)}/subsystem`)));
  return subsystem !== undefined && subsystem !== 'video4linux' && subsystem !== 'media';
}

/** True also if sysfs does not show the node, as when it is going. */
export function mayBeOnUsb(stats: Stats): boolean {
  if (!stats.isCharacterDevice()) return false;
  return ifPresent(() => realpathSync.native(folderOf(stats)))?.includes('/usb') ?? true;
}
