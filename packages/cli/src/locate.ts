// Finds the pad, node or media device that a command is about.
import { devices, isCapture, printable, withMedia, withSubdev, withVideoNode } from '@rx-v4l2/core';
import type { Device, Entity, Kernel, Pad, Target, Topology, VideoNode } from '@rx-v4l2/core';
import {
  catchError,
  concatMap,
  EMPTY,
  filter,
  lastValueFrom,
  map,
  toArray,
  type Observable,
  type ObservableInput,
} from 'rxjs';
import type { Source } from './source';
import { Failure, UsageError } from './terminal';

export interface PadOptions {
  readonly entity?: string;
  readonly pad?: number;
  readonly stream?: number;
}

export const nameList = (named: readonly { name: string }[]): string =>
  named.map(({ name }) => `"${printable(name)}"`).join(', ') || 'none';

export const topologyOf = ({ path, kernel }: Pick<Source, 'path' | 'kernel'>): Observable<Topology> =>
  withMedia(path, (media) => media.topology(), { kernel });

/** Every media device that can be read. */
export function allTopologies(
  kernel: Kernel,
  found: Observable<Device> = devices({ kernel }),
): Promise<{ path: string; topology: Topology }[]> {
  return lastValueFrom(
    found.pipe(
      filter(({ role, problem }) => role === 'media' && !problem),
      concatMap(({ path }) =>
        topologyOf({ path, kernel }).pipe(
          map((topology) => ({ path, topology })),
          catchError(() => EMPTY),
        ),
      ),
      toArray(),
    ),
  );
}

/** A media device itself, or the one that a node belongs to. */
export async function mediaOf(source: Source): Promise<{ path: string; entity?: Entity } | undefined> {
  if (source.type === 'media') return { path: source.path };
  const own = source.kernel.node(source.path)?.path;
  for (const { path, topology } of await allTopologies(source.kernel)) {
    const entity = topology.entities.find((one) => own !== undefined && one.path === own);
    if (entity) return { path, entity };
  }
  return undefined;
}

/** Like `mediaOf`, for a command that cannot do without one. */
export async function findMedia(source: Source): Promise<{ path: string; entity?: Entity }> {
  const media = await mediaOf(source);
  if (media) return media;
  throw new Failure(
    source.isFile
      ? 'This file holds one node and no topology. Use a snapshot of the media device, or the output of `media-ctl -p`.'
      : `${printable(source.path)} belongs to no media device that can be opened, so it has no topology.`,
  );
}

/** With no name, a device's only sensor, or else its only capture node. */
function chooseEntity({ entities }: Topology, name: string | undefined, kernel: Kernel): Entity {
  const usable = entities.filter(({ path, pads }) => path && pads.length > 0);
  const sensors = usable.filter(
    ({ type, pads }) => type === 'subdev' && pads.every(({ direction }) => direction === 'source'),
  );
  const matches =
    name === undefined
      ? sensors.length
        ? sensors
        : usable.filter(isCapture)
      : entities.filter((one) => one.name === name || (one.path !== undefined && one.path === kernel.node(name)?.path));
  if (matches[0] && matches.length === 1) return matches[0];
  throw new UsageError(
    `${name === undefined ? 'Pick an entity' : `There is no entity "${printable(name)}". Pick one`} with --entity: ${nameList(usable)}`,
  );
}

export interface Place {
  readonly path: string;
  readonly target: Target;
  readonly pad?: Pad;
  readonly video?: VideoNode;
}

export async function withTarget<T>(
  source: Source,
  options: PadOptions,
  use: (place: Place) => ObservableInput<T>,
): Promise<T> {
  const { kernel } = source;
  let { path, type } = source;
  let index = options.pad;
  if (type === 'media') {
    const entity = chooseEntity(await lastValueFrom(topologyOf(source)), options.entity ?? source.camera?.name, kernel);
    if (!entity.path) throw new Failure(`"${printable(entity.name)}" has no device node.`);
    [path, type] = [entity.path, entity.type];
    index ??= entity.pads.find(({ direction }) => direction === 'source' && type === 'subdev')?.index;
  } else if (options.entity !== undefined) {
    throw new UsageError('--entity needs a media device as the target');
  }
  if (type === 'subdev') {
    const onPad = (pad: Pad): ObservableInput<T> => use({ path, target: pad, pad });
    return lastValueFrom(
      withSubdev(path, (subdev) => onPad(subdev.pad(index ?? 0, { stream: options.stream })), { kernel }),
    );
  }
  if (options.pad !== undefined || options.stream !== undefined)
    throw new UsageError('--pad and --stream are for sub-devices, and this is a video node');
  return lastValueFrom(withVideoNode(path, (video) => use({ path, target: video, video }), { kernel }));
}
