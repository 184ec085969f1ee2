import { constants as c, names, structs, type Attachment, type Members, type Struct, type View } from '@rx-v4l2/ioctl';
import type { FakeLinkEnd, FakeMedia, FakePad } from '../../declare/types';
import { refuse, versionNumber, type ArgumentOf, type Driver, type File, type Host } from '../driver';
import type { SubdevDriver } from '../subdev/subdev-driver';
import { VideoDriver } from '../video/video-driver';
import type { EntityModel, LinkModel, PadModel } from './model';
import { formatBefore, isIdleNode, startPipeline } from './pipeline';

/** The kernel keeps an object's kind in the top byte of its id. */
const [PAD, LINK, INTERFACE] = [1 << 24, 2 << 24, 3 << 24];

export interface Member {
  readonly driver: SubdevDriver | VideoDriver;
  readonly node: EntityModel['node'];
}

function modelOf({ driver, node }: Member, freeId: number): EntityModel {
  const { spec } = driver;
  if (spec.name === undefined) throw new TypeError('Each entity of a fake media device needs a name');
  const own: readonly FakePad[] = spec.pads ?? [
    { direction: spec.type === 'video' && spec.role === 'output' ? 'source' : 'sink' },
  ];
  const isSink = ({ direction }: FakePad): boolean => direction === 'sink';
  const entityFunction =
    spec.type === 'video' ? 'io-v4l' : (spec.function ?? (own.some(isSink) ? 'v4l2-subdev-unknown' : 'cam-sensor'));
  const entity: EntityModel = {
    id: spec.id ?? freeId,
    name: spec.name,
    function: names.entityFunction.value(entityFunction),
    driver,
    node,
    pads: [],
  };
  for (const [index, pad] of own.entries()) {
    entity.pads.push({
      entity,
      index,
      isSink: isSink(pad),
      mustConnect: pad.mustConnect ?? false,
      links: [],
      isExclusive: pad.exclusive ?? false,
      starts: 0,
    });
  }
  return entity;
}

export class MediaDriver implements Driver {
  private readonly entities: EntityModel[] = [];
  private readonly byKey = new Map<string | number, EntityModel>();
  private readonly links: LinkModel[] = [];

  constructor(
    private readonly host: Host,
    private readonly spec: FakeMedia,
    private readonly busInfo: string,
    members: readonly Member[],
  ) {
    let lastId = members.reduce((max, { driver }) => Math.max(max, driver.spec.id ?? 0), 0);
    for (const member of members) {
      const entity = modelOf(member, ++lastId);
      if (this.byKey.has(entity.id))
        throw new RangeError(`Two entities of a fake media device have the id ${entity.id}`);
      this.entities.push(entity);
      for (const key of [entity.id, entity.name]) if (!this.byKey.has(key)) this.byKey.set(key, entity);
      const [pad] = entity.pads;
      if (entity.driver instanceof VideoDriver) entity.driver.controlOf = (name, id) => this.controlOf(name, id);
      if (entity.driver instanceof VideoDriver && pad)
        entity.driver.pipeline = {
          start: () => startPipeline(pad),
          input: () => formatBefore(pad),
          hasIdleNode: () => this.entities.some(isIdleNode),
        };
    }
    for (const { source, sink, enabled = true, immutable, dynamic, anyDirection } of spec.links ?? []) {
      const flags = (immutable ? c.MEDIA_LNK_FL_IMMUTABLE : 0) | (dynamic ? c.MEDIA_LNK_FL_DYNAMIC : 0);
      const [from, to] = [this.declaredPad(source, false, anyDirection), this.declaredPad(sink, true, anyDirection)];
      const link = { source: from, sink: to, flags, enabled };
      for (const list of [this.links, link.source.links, link.sink.links]) list.push(link);
    }
  }

  open(): File {
    const { spec, host } = this;
    return {
      handlers: {
        MEDIA_IOC_DEVICE_INFO: (to) => {
          Object.assign(to, {
            driver: spec.driver ?? 'fake',
            model: spec.model ?? 'Fake media device',
            serial: spec.serial ?? '',
          });
          Object.assign(to, { bus_info: spec.busInfo ?? this.busInfo, hw_revision: spec.hardwareRevision ?? 0 });
          to.media_version = to.driver_version = versionNumber(spec.version ?? host.version);
        },
        MEDIA_IOC_G_TOPOLOGY: (to, attachments) => this.topology(to, attachments),
        MEDIA_IOC_SETUP_LINK: (to) => this.setUpLink(to),
      },
    };
  }

  private controlOf(name: string, id: number): number {
    const entity = this.byKey.get(name);
    if (!entity) throw new RangeError(`This fake media device has no entity ${JSON.stringify(name)}`);
    return entity.driver.controls.read(id);
  }

  private declaredPad({ entity, pad }: FakeLinkEnd, isSink: boolean, anyDirection = false): PadModel {
    const found = this.byKey.get(entity)?.pads[pad];
    if (found && (anyDirection || found.isSink === isSink)) return found;
    throw new RangeError(
      `A fake link needs ${JSON.stringify(entity)}:${pad} to be a ${isSink ? 'sink' : 'source'} pad`,
    );
  }

  private setUpLink({ source, sink, flags }: ArgumentOf<'MEDIA_IOC_SETUP_LINK'>): void {
    const [from, to] = [source, sink].map((end) => this.byKey.get(end.entity)?.pads[end.index]);
    const link = from?.links.find((one) => one.source === from && one.sink === to) ?? refuse('EINVAL');
    const enabled = Boolean(flags & c.MEDIA_LNK_FL_ENABLED);
    if ((flags & ~c.MEDIA_LNK_FL_ENABLED) !== link.flags) refuse('EINVAL');
    if (enabled === link.enabled) return;
    if (link.flags & c.MEDIA_LNK_FL_IMMUTABLE) refuse('EINVAL');
    if (!(link.flags & c.MEDIA_LNK_FL_DYNAMIC) && (link.source.starts || link.sink.starts)) refuse('EBUSY');
    const isTaken = ({ isExclusive, links }: PadModel): boolean => isExclusive && links.some((other) => other.enabled);
    if (enabled && [link.source, link.sink].some(isTaken)) refuse('EBUSY');
    link.enabled = enabled;
  }

  private topology(to: ArgumentOf<'MEDIA_IOC_G_TOPOLOGY'>, attachments: readonly Attachment[]): void {
    const fill = <M extends Members, T>(
      at: number,
      room: number,
      struct: Struct<M>,
      items: readonly T[],
      write: (view: View<M>, item: T, index: number) => void,
    ): number => {
      const bytes = attachments.find((attachment) => attachment.at === at)?.bytes;
      if (bytes && room < items.length) refuse('ENOSPC');
      if (bytes) items.forEach((item, index) => write(struct.view(this.host.abi, bytes, index), item, index));
      return items.length;
    };
    const pads = this.entities.flatMap((entity) => entity.pads);
    const padIds = new Map(pads.map((pad, index) => [pad, PAD + index]));
    const withNodes = this.entities.filter(({ node }) => node);
    const { MEDIA_LNK_FL_ENABLED: ENABLED } = c;
    const links = [
      ...this.links.map((link) => ({
        source_id: padIds.get(link.source),
        sink_id: padIds.get(link.sink),
        flags: link.flags | (link.enabled ? ENABLED : 0),
      })),
      ...withNodes.map(({ id }, index) => ({
        source_id: INTERFACE + index,
        sink_id: id,
        flags: c.MEDIA_LNK_FL_INTERFACE_LINK | c.MEDIA_LNK_FL_IMMUTABLE | ENABLED,
      })),
    ];
    to.topology_version = 1n;
    to.num_entities = fill(to.ptr_entities, to.num_entities, structs.media_v2_entity, this.entities, (view, entity) =>
      Object.assign(view, { id: entity.id, name: entity.name, function: entity.function }),
    );
    to.num_interfaces = fill(
      to.ptr_interfaces,
      to.num_interfaces,
      structs.media_v2_interface,
      withNodes,
      (view, { driver, node }, index) => {
        Object.assign(view, {
          id: INTERFACE + index,
          intf_type: driver instanceof VideoDriver ? c.MEDIA_INTF_T_V4L_VIDEO : c.MEDIA_INTF_T_V4L_SUBDEV,
        });
        Object.assign(view.devnode, { major: node?.major, minor: node?.minor });
      },
    );
    to.num_pads = fill(to.ptr_pads, to.num_pads, structs.media_v2_pad, pads, (view, pad, index) => {
      const flags =
        (pad.isSink ? c.MEDIA_PAD_FL_SINK : c.MEDIA_PAD_FL_SOURCE) |
        (pad.mustConnect ? c.MEDIA_PAD_FL_MUST_CONNECT : 0);
      Object.assign(view, { id: PAD + index, entity_id: pad.entity.id, index: pad.index, flags });
    });
    to.num_links = fill(to.ptr_links, to.num_links, structs.media_v2_link, links, (view, link, index) =>
      Object.assign(view, { id: LINK + index, ...link }),
    );
  }
}
