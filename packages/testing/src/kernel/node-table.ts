import type { NodeEntry } from '@rx-v4l2/ioctl';
import type { FakeDevice, FakeSubdev, FakeVideoNode } from '../declare/types';
import type { Controls } from './controls';
import type { Driver, Host } from './driver';
import { MediaDriver, type Member } from './media/media-driver';
import { SubdevDriver } from './subdev/subdev-driver';
import { LoopbackDriver } from './video/loopback-driver';
import { VideoDriver } from './video/video-driver';

const prefixes = { video: '/dev/video', subdev: '/dev/v4l-subdev', media: '/dev/media' };

export interface Node {
  readonly entry: NodeEntry;
  readonly driver: Driver & { readonly controls?: Controls };
  /** All the nodes of its device, which leave together. */
  readonly family: Node[];
  isPermitted: boolean;
  isGone: boolean;
}

/**
 * A codec is two entities with one node: one that feeds it and one that captures from it. This maps the first to the
 * second, whose driver answers for the node.
 */
function sharedNodes(parts: readonly (FakeSubdev | FakeVideoNode)[]): Map<FakeDevice, FakeDevice> {
  const ends = parts.filter((part) => part.type === 'video' && part.role === 'memory-to-memory' && part.path);
  const feeds = (part: FakeSubdev | FakeVideoNode): boolean => part.pads?.[0]?.direction === 'source';
  const captures = new Map(ends.filter((part) => !feeds(part)).map((part) => [part.path, part]));
  return new Map(
    ends.filter(feeds).flatMap((part) => {
      const owner = captures.get(part.path);
      return owner ? [[part, owner] as const] : [];
    }),
  );
}

/** The fake /dev. */
export class NodeTable {
  private readonly nodes = new Map<string, Node>();
  /** A device that is plugged in again goes back into the same port. */
  private readonly ports = new Map<FakeDevice, number[]>();
  private portCount = 0;
  private instances = 0;

  constructor(private readonly host: Host) {}

  get all(): Node[] {
    return [...this.nodes.values()];
  }

  find(path: string): Node | undefined {
    return this.nodes.get(path);
  }

  get(path: string): Node {
    const node = this.nodes.get(path);
    if (node) return node;
    throw new RangeError(`The fake kernel has no ${path}. It has: ${[...this.nodes.keys()].join(', ') || 'nothing'}`);
  }

  /** Builds every driver before it adds any node, so that a bad declaration changes nothing. */
  plug(device: FakeDevice, isPermitted: boolean): Node[] {
    if (!(device?.type in prefixes))
      throw new TypeError('Expected a fake device, such as fakeSubdev({ … }) or imx219()');
    if (device.type === 'media' && device.entities.some((part) => part.type === 'video' && part.loopback))
      throw new TypeError('A loopback device cannot be an entity of a media device');
    const parts = device.type === 'media' ? device.entities : [device];
    const shared = sharedNodes(parts);
    const owners = parts.filter((part) => !shared.has(part));
    const nextPath = this.pathMaker(device.type === 'media' ? [...owners, device] : owners);
    const parent = this.portFor(device);
    const family: Node[] = [];
    let videoCount = 0;
    const add = (spec: FakeDevice, name: string, driver: Node['driver']): NodeEntry => {
      const instance = ++this.instances;
      const { type } = spec;
      const index = type === 'video' ? videoCount++ : 0;
      const entry = {
        path: spec.path ?? nextPath(type),
        type,
        major: type === 'media' ? 240 : 81,
        minor: instance,
        name,
        parent,
        index,
        instance,
      };
      family.push({ entry, driver, family, isPermitted, isGone: false });
      return entry;
    };
    const busInfo = (device.type === 'media' ? device.busInfo : undefined) ?? parent.replace('/', ':');
    const entries = new Map<FakeDevice, NodeEntry>();
    const drivers = parts.map((spec) => {
      const driver =
        spec.type === 'video' ? new VideoDriver(this.host, spec, busInfo) : new SubdevDriver(this.host, spec);
      const answering = spec.type === 'video' && spec.loopback ? new LoopbackDriver(this.host, spec) : driver;
      if (spec.path !== null && !shared.has(spec))
        entries.set(spec, add(spec, spec.name ?? `Fake ${spec.type}`, answering));
      return { driver, node: entries.get(spec) };
    });
    const members = drivers.map(({ driver, node }): Member => {
      const owner = shared.get(driver.spec);
      return { driver, node: owner ? entries.get(owner) : node };
    });
    const videos = members.flatMap(({ driver }) => (driver instanceof VideoDriver ? driver : []));
    const combined = videos.reduce((all, { capabilities }) => all | capabilities, 0);
    for (const video of videos) video.siblingCapabilities = combined;
    if (device.type === 'media')
      add(device, device.model ?? 'Fake media device', new MediaDriver(this.host, device, busInfo, members));
    for (const node of family) this.nodes.set(node.entry.path, node);
    return family;
  }

  unplug(path: string): Node[] {
    const { family } = this.get(path);
    for (const node of family) {
      node.isGone = true;
      this.nodes.delete(node.entry.path);
    }
    for (const { driver } of family) driver.unplug?.();
    return family;
  }

  private portFor(device: FakeDevice): string {
    const parentOf = (port: number): string => `platform/fake.${port}`;
    const ports = this.ports.get(device) ?? [];
    const free = ports.find((port) => !this.all.some(({ entry }) => entry.parent === parentOf(port)));
    if (free === undefined) this.ports.set(device, [...ports, this.portCount]);
    return parentOf(free ?? this.portCount++);
  }

  private pathMaker(specs: readonly FakeDevice[]): (type: FakeDevice['type']) => string {
    const taken = new Set(this.nodes.keys());
    for (const { path } of specs) {
      if (path && taken.size === taken.add(path).size) throw new RangeError(`Two fake nodes would be at ${path}`);
    }
    const next = { video: 0, subdev: 0, media: 0 };
    return (type) => {
      while (taken.has(prefixes[type] + next[type])) next[type]++;
      return prefixes[type] + next[type]++;
    };
  }
}
