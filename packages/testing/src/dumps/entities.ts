// Decides what kind of thing each entity of a topology is. media-ctl prints the types of an older kernel interface,
// which has no word for many blocks, and some drivers register their entities under the wrong one.
import type { Entity, Route } from '@rx-v4l2/core';
import type { FakePad, FakeSubdev, FakeVideoNode } from '../declare/types';

type FakeEntity = FakeSubdev | FakeVideoNode;

export interface PrintedEntity {
  readonly id: number;
  readonly name: string;
  /** `'V4L2 subdev'`, `'Node'` or `'Unknown'`. */
  readonly type: string;
  readonly subtype: string;
  readonly path: string | null;
  readonly pads: FakePad[];
  readonly routes: Route[] | undefined;
}

const functions = new Map<string, Entity['function']>([
  ['Sensor', 'cam-sensor'],
  ['Flash', 'flash'],
  ['Lens', 'lens'],
  ['Decoder', 'atv-decoder'],
  ['Tuner', 'tuner'],
  ['DVB FE', 'dtv-demod'],
  ['DVB DEMUX', 'ts-demux'],
  ['DVB CA', 'dtv-ca'],
  ['DVB NET', 'dtv-net-decap'],
]);

function roleOf({ path, pads }: PrintedEntity): FakeVideoNode['role'] {
  // Teletext and radio have nodes of the same type, which carry no pictures.
  if (pads.length === 0 || /^\/dev\/(?:vbi|radio|swradio)/.test(path ?? '')) return 'other';
  return pads[0]?.direction === 'source' ? 'output' : 'capture';
}

export function toEntity(printed: PrintedEntity): FakeEntity {
  const { id, name, type, subtype, path, pads, routes } = printed;
  const passesOn = new Set(pads.map(({ direction }) => direction)).size > 1;
  const isVideoType = type === 'Node' && subtype === 'V4L';
  // The node's name is a surer sign than the type. Without one, only a sub-device has both inputs and outputs.
  const isSubdev = type === 'V4L2 subdev' || (path ? path.includes('subdev') : isVideoType && passesOn);
  if (isVideoType && !isSubdev) {
    const role = roleOf(printed);
    return { type: 'video', id, name, path, pads, role, driver: '', version: '0.0.0', format: null, events: [] };
  }
  // A connector and the core of a codec both print as "Node subtype Unknown". Only the core passes pictures on.
  const isOtherNode = type === 'Node' && !(subtype === 'Unknown' && passesOn);
  const otherwise = isSubdev ? 'v4l2-subdev-unknown' : isOtherNode ? 'io-dtv' : 'unknown';
  return {
    type: 'subdev',
    id,
    name,
    path: isSubdev ? path : null,
    pads,
    routes,
    function: functions.get(subtype) ?? otherwise,
    events: [],
  };
}

/** An output entity and a capture entity with the same node are the two ends of a codec or a scaler. */
export function joinCodecNodes(entities: readonly FakeEntity[]): FakeEntity[] {
  const pathsOf = (role: FakeVideoNode['role']): Set<unknown> =>
    new Set(entities.flatMap((entity) => (entity.type === 'video' && entity.role === role && entity.path) || []));
  const [outputs, captures] = [pathsOf('output'), pathsOf('capture')];
  return entities.map((entity) =>
    entity.type === 'video' && outputs.has(entity.path) && captures.has(entity.path)
      ? { ...entity, role: 'memory-to-memory' }
      : entity,
  );
}
