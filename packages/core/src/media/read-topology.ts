import { constants as c, errno, ioctls, names, structs } from '@rx-v4l2/ioctl';
import type { Members, Struct, View, ViewOf } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { Entity, EntityPad, Link, MediaInfo, PadAddress, Topology } from './topology';

const { MEDIA_IOC_G_TOPOLOGY: GET } = ioctls;

const MAX_OBJECTS = 32768;

interface RawTopology {
  readonly entities: ViewOf<typeof structs.media_v2_entity>[];
  readonly interfaces: ViewOf<typeof structs.media_v2_interface>[];
  readonly pads: ViewOf<typeof structs.media_v2_pad>[];
  readonly links: ViewOf<typeof structs.media_v2_link>[];
}

/** Asks for the counts, then for the contents. A device that is still probing can grow in between. */
function* readRaw(handle: Handle): Task<RawTopology> {
  for (let tries = 1; ; tries++) {
    const argument = yield* handle.call(GET);
    const version = argument.topology_version;
    const { num_entities, num_interfaces, num_pads, num_links } = argument;
    if (Math.max(num_entities, num_interfaces, num_pads, num_links) > MAX_OBJECTS) {
      const advice = `The driver claims more than ${MAX_OBJECTS} entities, pads or links. Report that to its authors.`;
      throw handle.error(-errno.EOVERFLOW, GET, { kind: 'driver-fault', advice });
    }
    const attachments: { at: number; bytes: Uint8Array }[] = [];
    const attach = <M extends Members>(struct: Struct<M>, count: number, at: number): View<M>[] => {
      const bytes = new Uint8Array(count * struct.size(handle.abi));
      if (count > 0) attachments.push({ at, bytes });
      return Array.from({ length: count }, (_, index) => struct.view(handle.abi, bytes, index));
    };
    const raw = {
      entities: attach(structs.media_v2_entity, argument.num_entities, argument.ptr_entities),
      interfaces: attach(structs.media_v2_interface, argument.num_interfaces, argument.ptr_interfaces),
      pads: attach(structs.media_v2_pad, argument.num_pads, argument.ptr_pads),
      links: attach(structs.media_v2_link, argument.num_links, argument.ptr_links),
    };
    const result = yield* handle.attempt(GET, argument, { attachments });
    if (result === 0 && argument.topology_version === version) return raw;
    if (result < 0 && result !== -errno.ENOSPC) throw handle.error(result, GET);
    if (tries === 5)
      throw handle.error(-errno.EAGAIN, GET, { advice: 'The topology keeps changing. Wait for the driver to settle.' });
  }
}

function typeOf(entityFunction: string, interfaceType: number | undefined): Entity['type'] {
  if (interfaceType === c.MEDIA_INTF_T_V4L_SUBDEV) return 'subdev';
  if (entityFunction === 'io-v4l') return 'video';
  return /^(io-|dtv-|ts-|audio-|0x3000)/.test(entityFunction) ? 'other' : 'subdev';
}

const linkType = (flags: number): number => (flags & c.MEDIA_LNK_FL_LINK_TYPE) >>> 0;

export interface TopologyReading {
  readonly topology: Topology;
  /** Each link's flags as the kernel gave them, with any bits that have no name yet. */
  readonly flags: ReadonlyMap<Link, number>;
  /** Each sensor with a lens or a flash that belongs to it, by their names. Linux tells since 5.19. */
  readonly accessories: readonly (readonly [sensor: string, accessory: string])[];
}

export function* readTopology(
  handle: Handle,
  info: MediaInfo,
  pathOf: (major: number, minor: number) => string | undefined,
): Task<TopologyReading> {
  const raw = yield* readRaw(handle);
  const interfaces = new Map(raw.interfaces.map((one) => [one.id, one]));
  const interfaceOf = new Map(
    raw.links
      .filter(({ flags }) => linkType(flags) === c.MEDIA_LNK_FL_INTERFACE_LINK)
      .map((link) => [link.sink_id, interfaces.get(link.source_id)]),
  );
  const taken = new Set<string>();

  const entities = new Map<number, Entity & { pads: EntityPad[] }>();
  for (const { id, name, function: number } of raw.entities) {
    const entityFunction = names.entityFunction.name(number);
    const node = interfaceOf.get(id);
    const type = typeOf(entityFunction, node?.intf_type);
    // A node's interface is also linked to the blocks that it controls, which it does not stand for.
    const isOwn = node?.intf_type === (type === 'video' ? c.MEDIA_INTF_T_V4L_VIDEO : c.MEDIA_INTF_T_V4L_SUBDEV);
    const path = node && isOwn ? pathOf(node.devnode.major, node.devnode.minor) : undefined;
    const missing = node && isOwn && !path && { missingNode: `${node.devnode.major}:${node.devnode.minor}` };
    const unique = taken.has(name) ? `${name} #${id}` : name;
    taken.add(name);
    entities.set(id, { id, name: unique, type, function: entityFunction, ...(path && { path }), ...missing, pads: [] });
  }

  // Pads come in order. Their `index` field is empty before Linux 4.19.
  const pads = new Map<number, PadAddress>();
  for (const { id, entity_id, flags } of raw.pads) {
    const entity = entities.get(entity_id);
    if (!entity) continue;
    const index = entity.pads.length;
    const direction = flags & c.MEDIA_PAD_FL_SINK ? 'sink' : 'source';
    entity.pads.push({ index, direction, mustConnect: Boolean(flags & c.MEDIA_PAD_FL_MUST_CONNECT) });
    pads.set(id, { entity: entity.name, pad: index });
  }

  const links = new Map<Link, number>();
  for (const { source_id, sink_id, flags } of raw.links) {
    const [source, sink] = [pads.get(source_id), pads.get(sink_id)];
    if (linkType(flags) !== c.MEDIA_LNK_FL_DATA_LINK || !source || !sink) continue;
    const has = (flag: number): boolean => Boolean(flags & flag);
    const state = {
      enabled: has(c.MEDIA_LNK_FL_ENABLED),
      immutable: has(c.MEDIA_LNK_FL_IMMUTABLE),
      dynamic: has(c.MEDIA_LNK_FL_DYNAMIC),
    };
    links.set({ source, sink, ...state }, flags);
  }
  const accessories = raw.links.flatMap(({ source_id, sink_id, flags }) => {
    const [sensor, accessory] = [entities.get(source_id), entities.get(sink_id)];
    const isAncillary = linkType(flags) === c.MEDIA_LNK_FL_ANCILLARY_LINK;
    return isAncillary && sensor && accessory ? [[sensor.name, accessory.name] as const] : [];
  });
  return { topology: { info, entities: [...entities.values()], links: [...links.keys()] }, flags: links, accessories };
}
