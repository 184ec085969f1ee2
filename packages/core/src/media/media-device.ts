import { constants, errno, ioctls, type NodeEntry } from '@rx-v4l2/ioctl';
import { openAs } from '../device/open';
import type { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import type { Claim } from '../runtime/turns';
import { showVersion } from '../values/text';
import { Graph, linkKey, showLink } from './graph';
import { OpenNodes } from './open-nodes';
import { readTopology, type TopologyReading } from './read-topology';
import type { LinkSetting, MediaInfo } from './topology';

/** An open media device. */
export class MediaDevice {
  readonly nodes: OpenNodes;
  /** As last read. Entities and pads stay as they are; links' states may be out of date. */
  graph: Graph;
  private paths = new Map<string, string | undefined>();
  private linkFlags = new Map<string, number>();
  private accessories: TopologyReading['accessories'] = [];

  private constructor(
    readonly handle: Handle,
    readonly info: MediaInfo,
  ) {
    this.nodes = new OpenNodes(handle.scope, handle.path);
    this.graph = new Graph({ info, entities: [], links: [] });
  }

  /** `known` saves another scan of sysfs, for a caller that has just listed the nodes. */
  static open(scope: Scope, path: string, known: readonly NodeEntry[] = []): Task<MediaDevice> {
    return openAs(scope, path, 'media', function* (handle) {
      const answer = yield* handle.call(ioctls.MEDIA_IOC_DEVICE_INFO);
      const { driver, model, serial, bus_info: busInfo, hw_revision: hardwareRevision } = answer;
      const version = showVersion(answer.driver_version);
      const device = new MediaDevice(handle, { driver, model, serial, busInfo, hardwareRevision, version });
      device.learn(known);
      yield* device.read();
      return device;
    });
  }

  /** Opens one for as long as `use` runs. */
  static *borrow<T>(
    scope: Scope,
    path: string,
    use: (device: MediaDevice) => Task<T>,
    known?: readonly NodeEntry[],
  ): Task<T> {
    const device = yield* MediaDevice.open(scope, path, known);
    try {
      return yield* use(device);
    } finally {
      yield* device.close();
    }
  }

  /** The device and all of its nodes. */
  get claim(): Claim {
    return { nodes: [this.handle.node, ...this.graph.topology.entities.flatMap(({ path }) => path ?? [])] };
  }

  *read(): Task<Graph> {
    const { topology, flags, accessories } = yield* readTopology(this.handle, this.info, (major, minor) =>
      this.pathOf(`${major}:${minor}`),
    );
    this.linkFlags = new Map([...flags].map(([link, value]) => [linkKey(link), value]));
    this.accessories = accessories;
    return (this.graph = new Graph(topology));
  }

  /** Closes it, and every node that was opened through it, before the scope would. */
  *close(): Task {
    yield* this.nodes.close();
    yield* this.handle.close();
  }

  /** A sensor's lens and flash. Where the kernel ties none to a sensor, they can only be an only sensor's. */
  accessoriesOf(sensor: string): string[] {
    const { entities } = this.graph.topology;
    if (this.accessories.length > 0 || entities.filter((entity) => entity.function === 'cam-sensor').length > 1)
      return this.accessories.flatMap(([owner, accessory]) => (owner === sensor ? accessory : []));
    return entities.flatMap((entity) => (['lens', 'flash'].includes(entity.function) ? entity.name : []));
  }

  /** An entity's name, given that or the path of its node, or a link to that. Anything else comes back as it is. */
  nameOf(given: string): string {
    const { entities } = this.graph.topology;
    if (typeof given !== 'string' || !given.includes('/') || entities.some(({ name }) => name === given)) return given;
    const path = this.handle.scope.kernel.node(given)?.path ?? given;
    return entities.find((entity) => entity.path === path)?.name ?? given;
  }

  *setLink(setting: LinkSetting): Task {
    const { MEDIA_IOC_SETUP_LINK: ioctl } = ioctls;
    const link = this.graph.link(setting);
    const part = `link ${showLink(link)}`;
    if (link.immutable) {
      if (link.enabled === setting.enabled) return;
      throw this.handle.error(-errno.EINVAL, ioctl, { part, advice: 'This link is immutable.' });
    }
    const argument = ioctl.struct.create(this.handle.abi);
    for (const end of ['source', 'sink'] as const) {
      Object.assign(argument[end], { entity: this.graph.entity(link[end].entity).id, index: link[end].pad });
    }
    // The kernel refuses if any other bit differs from the link's own.
    const others = (this.linkFlags.get(linkKey(link)) ?? 0) & ~constants.MEDIA_LNK_FL_ENABLED;
    argument.flags = (others | (setting.enabled ? constants.MEDIA_LNK_FL_ENABLED : 0)) >>> 0;
    const result = yield* this.handle.attempt(ioctl, argument, { slow: true });
    const advice = 'The pipeline is streaming, or another link must be disabled first.';
    if (result < 0) throw this.handle.error(result, ioctl, result === -errno.EBUSY ? { part, advice } : { part });
  }

  private learn(nodes: readonly NodeEntry[]): void {
    for (const { major, minor, path } of nodes) this.paths.set(`${major}:${minor}`, path);
  }

  private pathOf(number: string): string | undefined {
    if (!this.paths.has(number)) {
      this.learn(this.handle.scope.kernel.nodes());
      // Remembered even if missing, so that one absent node does not cost a scan at every read.
      this.paths.set(number, this.paths.get(number));
    }
    return this.paths.get(number);
  }
}
