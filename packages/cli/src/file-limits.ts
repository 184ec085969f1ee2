// What a snapshot or a dump cannot do, in words about the file. The library's errors speak of devices and drivers.
import { cameras, withMedia } from '@rx-v4l2/core';
import { lastValueFrom, toArray } from 'rxjs';
import { mediaOf, nameList } from './locate';
import type { Source } from './source';
import { Failure, UsageError } from './terminal';

/** Whether the target is the output of `media-ctl -p`, or a node in it. Only that has no format on any video node. */
export async function isTopologyDump(source: Source): Promise<boolean> {
  const { isFile, kernel } = source;
  const media = isFile && (await mediaOf(source));
  if (!media) return false;
  const { entities } = await lastValueFrom(withMedia(media.path, (opened) => opened.inspect(), { kernel }));
  return !entities.some(({ type, pads }) => type === 'video' && pads[0]?.streams?.[0]?.format);
}

/** Throws if the target is a file that has no camera, or a board in a file that has several. */
export async function checkOneCamera({ isFile, kernel, path, camera }: Source): Promise<void> {
  if (!isFile || camera) return;
  const all = await lastValueFrom(cameras({ kernel }).pipe(toArray()));
  if (all.length === 0) throw new Failure('This file holds no camera. `rx-v4l2 list FILE` shows what it has.');
  const own = all.filter((one) => one.path === path);
  if (own.length > 1) throw new UsageError(`It holds several cameras. Pick one with --node: ${nameList(own)}`);
}
