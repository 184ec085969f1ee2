import { devices, withMedia, withSubdev, withVideoNode } from '@rx-v4l2/core';
import type { Device, Entity, Link, Media, ScopeOptions, Subdev } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import stringify from 'json-stringify-pretty-compact';
import {
  catchError,
  lastValueFrom,
  map,
  switchMap,
  toArray,
  type MonoTypeOperatorFunction,
  type Observable,
} from 'rxjs';
import { ask, isKind, mapInTurn } from './ask';
import { recordBareNode, recordSubdev, recordVideoNode } from './record-node';
import { SNAPSHOT_FORMAT, SNAPSHOT_VERSION, type Snapshot, type SubdevRecord, type VideoRecord } from './schema';

type Recorded = Snapshot['device'];

const carriesPictures = (device: Device | undefined): boolean =>
  device?.role !== 'metadata' && device?.role !== 'other';

async function recordEntity(
  media: Media,
  entity: Entity,
  present: readonly Device[],
): Promise<SubdevRecord | VideoRecord> {
  const { id, name, path } = entity;
  const pads = entity.pads.map(({ direction, mustConnect }) => ({ direction, mustConnect }));
  if (entity.type === 'video') {
    const device = present.find((one) => one.path === path);
    return {
      ...(path && carriesPictures(device)
        ? await recordVideoNode(media.videoNode(name), name)
        : recordBareNode(name, device)),
      id,
      pads,
    };
  }
  // One whose node is out of reach fails there, with the reason, instead of passing for one that has none.
  if (entity.type === 'subdev' && (path ?? entity.missingNode)) return recordSubdev(media.subdev(name), entity);
  return {
    type: 'subdev',
    path: null,
    name,
    id,
    function: entity.function,
    pads: pads.map((pad) => ({ ...pad, streams: [] })),
    controls: [],
    events: [],
  };
}

async function recordMedia(media: Media, present: readonly Device[]): Promise<Recorded> {
  const { info, entities, links } = await lastValueFrom(media.topology());
  const pads = new Map(entities.map((entity) => [entity.name, entity.pads]));
  const isMisdirected = (link: Link): boolean =>
    (['source', 'sink'] as const).some((end) => pads.get(link[end].entity)?.[link[end].pad]?.direction !== end);
  return {
    type: 'media',
    path: media.path,
    info,
    entities: await mapInTurn(entities, (entity) => recordEntity(media, entity, present)),
    links: links.map((link) => (isMisdirected(link) ? { ...link, anyDirection: true } : link)),
  };
}

/** Only a media device knows which way pads face. Without one, each pad is recorded as if it stood alone. */
async function describeSubdev(
  subdev: Subdev,
  self: Device | undefined,
  present: readonly Device[],
  options?: ScopeOptions,
): Promise<Parameters<typeof recordSubdev>[1]> {
  for (const { path } of present.filter(({ role, problem }) => role === 'media' && !problem)) {
    const topology = await ask(withMedia(path, (media) => media.topology(), options));
    const entity = topology?.entities.find((one) => one.path === self?.path);
    if (entity && self) return { ...entity, id: undefined };
  }
  const routes = await ask(subdev.getRoutes());
  let count = Math.max(0, ...(routes ?? []).flatMap((route) => [route.sinkPad + 1, route.sourcePad + 1]));
  while (!routes && count < 256 && (await ask(subdev.pad(count).getFormat()))) count++;
  const pads = Array.from({ length: count }, (_, index) => ({
    index,
    direction: routes?.some((route) => route.sinkPad === index) ? ('sink' as const) : ('source' as const),
    mustConnect: false,
  }));
  return { name: self?.name ?? '', type: 'subdev', function: 'v4l2-subdev-unknown', pads };
}

function recordAny(path: string, present: readonly Device[], options?: ScopeOptions): Observable<Recorded> {
  const node = (options?.kernel ?? linuxKernel).node(path);
  const self = present.find((device) => device.path === node?.path);
  const recorders = {
    video: () => withVideoNode(path, (video) => recordVideoNode(video, self?.name ?? ''), options),
    subdev: () =>
      withSubdev(
        path,
        async (subdev) => recordSubdev(subdev, await describeSubdev(subdev, self, present, options)),
        options,
      ),
    media: () => withMedia(path, (media) => recordMedia(media, present), options),
  };
  if (node && node.type !== 'other') return recorders[node.type]();
  // Without sysfs, only the node itself can say what it is.
  const orElse = (next: () => Observable<Recorded>): MonoTypeOperatorFunction<Recorded> =>
    catchError<Recorded, Observable<Recorded>>((error: unknown) => {
      if (isKind(error, 'invalid-argument') && error.code === 'ENOTTY') return next();
      throw error;
    });
  return recorders.video().pipe(orElse(recorders.subdev), orElse(recorders.media));
}

/** ASCII only, so that no code page, mail client or terminal can change it or be changed by it. */
function toText(device: Recorded): string {
  const snapshot: Snapshot = { format: SNAPSHOT_FORMAT, version: SNAPSHOT_VERSION, device };
  const escape = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${stringify(snapshot, { maxLength: 200 }).replace(/[^\n -~]/g, escape)}\n`;
}

/**
 * Records a video node, a sub-device or a whole media device, and emits the snapshot's JSON text. It makes queries and
 * trials only, so the device does not change. Load the text with `parseDevices`.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { recordSnapshot } from '@rx-v4l2/testing';
 *
 * recordSnapshot('/dev/media0').subscribe((json) => writeFileSync('board.json', json));
 * ```
 */
export function recordSnapshot(path: string, options?: ScopeOptions): Observable<string> {
  return devices(options).pipe(
    toArray(),
    switchMap((present) => recordAny(path, present, options)),
    map(toText),
  );
}
