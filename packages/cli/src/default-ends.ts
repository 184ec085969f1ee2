// Where a pipeline may end, if that was not said.
import { cameras, isCapture, type Entity, type Topology } from '@rx-v4l2/core';
import { lastValueFrom, toArray } from 'rxjs';
import { isTopologyDump } from './file-limits';
import { nameList } from './locate';
import type { Source } from './source';
import { UsageError } from './terminal';

/** The words that drivers put in the name of a node for statistics or embedded data. */
const METADATA_NAME = /(?<![a-z])(stats?|statistics|meta|metadata|embedded)(?![a-z])/i;

async function pictureNodes(source: Source, { entities }: Topology): Promise<Entity[]> {
  // A node for metadata has no stream of pictures.
  const captures = entities.filter((entity) => isCapture(entity) && entity.pads[0]?.streams?.length !== 0);
  if (!(await isTopologyDump(source))) return captures;
  // A dump prints both kinds of node alike, so there the name is all that is left to go by.
  return captures.filter(({ name }) => !METADATA_NAME.test(name));
}

/** The name of the entity, if a media device has exactly one camera. */
async function onlyCamera({ kernel }: Source, mediaPath: string): Promise<string | undefined> {
  const all = await lastValueFrom(cameras({ kernel }).pipe(toArray()));
  const own = all.filter(({ path }) => path === mediaPath);
  return own.length === 1 ? own[0]?.name : undefined;
}

export interface Ends {
  /** To be tried in order. */
  readonly nodes: readonly string[];
  /** The camera that must feed them, where that settled the choice. */
  readonly from?: string;
}

/** For a camera that was named, or the only one, any node that it can reach will do. */
export async function defaultEnds(source: Source, mediaPath: string, topology: Topology): Promise<Ends> {
  const entities = await pictureNodes(source, topology);
  const nodes = entities.map(({ name }) => name);
  if (nodes.length === 1 || (nodes.length > 1 && source.camera)) return { nodes };
  const from = await onlyCamera(source, mediaPath);
  if (nodes.length > 1 && from !== undefined) return { nodes, from };
  throw new UsageError(`Say where the pipeline ends with --to: ${nameList(entities)}, or ENTITY:PAD`);
}
