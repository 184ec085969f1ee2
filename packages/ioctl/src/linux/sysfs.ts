import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { NodeEntry } from '../kernel';

/** A device can go away between any two reads, and a container may have no sysfs at all. */
function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const attribute = (folder: string, name: string): string | undefined =>
  ifPresent(() => readFileSync(`${folder}/${name}`, 'utf8').replace(/\n$/, ''));

function folderOf({ rdev }: Stats): string {
  return `/sys/dev/char/${(rdev >>> 8) & 0xfff}:${(rdev & 0xff) | ((rdev >>> 12) & 0xfff00)}`;
}

function placeAmongSiblings(folder: string): number {
  const number = (name: string): number => Number(/^media(\d+)$/.exec(name)?.[1]);
  return (ifPresent(() => readdirSync(dirname(folder))) ?? []).filter((name) => number(name) < number(basename(folder)))
    .length;
}

function describe(link: string): NodeEntry | undefined {
  const folder = ifPresent(() => realpathSync.native(link));
  if (!folder) return undefined;
  const uevent = attribute(folder, 'uevent') ?? '';
  const [, major, minor, name] = /MAJOR=(\d+)\nMINOR=(\d+)\nDEVNAME=(.+)/.exec(uevent) ?? [];
  const isMedia = /^media\d+$/.test(basename(folder));
  if (!name || !(isMedia || basename(dirname(folder)) === 'video4linux')) return undefined;
  const path = `/dev/${name}`;
  return {
    path,
    type: isMedia ? 'media' : name.startsWith('video') ? 'video' : name.startsWith('v4l-subdev') ? 'subdev' : 'other',
    major: Number(major),
    minor: Number(minor),
    name: attribute(folder, isMedia ? 'model' : 'name') ?? '',
    parent: dirname(isMedia ? folder : dirname(folder)).replace(/^\/sys\/devices\//, ''),
    index: isMedia ? placeAmongSiblings(folder) : Number(attribute(folder, 'index') ?? 0),
    instance: ifPresent(() => statSync(path).ino) ?? 0,
  };
}

export function nodes(): readonly NodeEntry[] {
  return ['/sys/class/video4linux', '/sys/bus/media/devices'].flatMap((folder) =>
    (ifPresent(() => readdirSync(folder)) ?? []).flatMap((name) => describe(`${folder}/${name}`) ?? []),
  );
}

export function node(path: string): NodeEntry | undefined {
  const stats = ifPresent(() => statSync(path));
  return stats?.isCharacterDevice() ? describe(folderOf(stats)) : undefined;
}

/** Whether a file is certainly no camera. Opening a serial port or a watchdog has effects, so it is not tried. */
export function isForeign(stats: Stats): boolean {
  if (!stats.isCharacterDevice()) return true;
  const subsystem = ifPresent(() => basename(realpathSync.native(`${folderOf(stats)}/subsystem`)));
  return subsystem !== undefined && subsystem !== 'video4linux' && subsystem !== 'media';
}
