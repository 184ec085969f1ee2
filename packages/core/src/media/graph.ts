import { quote, showList } from '../values/text';
import type { Entity, EntityPad, Link, PadAddress, StreamAddress, Topology } from './topology';

export const padKey = ({ entity, pad }: PadAddress): string => `${pad}:${entity}`;
export const streamKey = (at: StreamAddress): string => `${at.stream}/${padKey(at)}`;
export const linkKey = ({ source, sink }: Pick<Link, 'source' | 'sink'>): string =>
  `${padKey(source)}\0${padKey(sink)}`;

export const showPad = (at: PadAddress & { stream?: number }): string =>
  `${quote(at.entity)}:${at.pad}${at.stream ? `/${at.stream}` : ''}`;
export const showLink = ({ source, sink }: Pick<Link, 'source' | 'sink'>): string =>
  `${showPad(source)} -> ${showPad(sink)}`;

/** Whether an entity is a video node that stores what the pipeline sends it, as `planPipeline`'s `to` must be. */
export const isCapture = (entity: Entity): boolean => entity.type === 'video' && entity.pads[0]?.direction === 'sink';

/** The kernel names a chip on an I2C bus with its bus and address, as in `imx219 1-0010`. */
export const i2cAddressOf = ({ name }: Entity): string | undefined => / (\d+-[0-9a-f]{4})\b/.exec(name)?.[1];

/** Some drivers of a processor's own receivers give them no function. */
const isNamedAsReceiver = (entity: Entity): boolean =>
  entity.function.endsWith('unknown') && !i2cAddressOf(entity) && /csi|mipi|phy|bridge/i.test(entity.name);

function group<T>(items: readonly T[], key: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const members = groups.get(key(item));
    if (members) members.push(item);
    else groups.set(key(item), [item]);
  }
  return groups;
}

/** A sink pad and a source pad of one entity, by their indexes. */
export type PadPair = readonly [sink: number, source: number];

/** How the pads of an entity are connected inside, where it shows no routing table. */
export interface Wiring {
  /** The pictures of the sink come out of the source. */
  readonly feeds: readonly PadPair[];
  /** The kernel starts and validates the two together. */
  readonly joins: readonly PadPair[];
  /** The kernel may start the two together, but no trial can tell. */
  readonly mayJoin: readonly PadPair[];
}

export const hasPair = (pairs: readonly PadPair[], sink: number, source: number): boolean =>
  pairs.some((pair) => pair[0] === sink && pair[1] === source);

/** These make pictures of their own. One driver gives its HDMI receiver the function of a television node. */
const MAKERS = ['cam-sensor', 'atv-decoder', 'dv-decoder', 'io-dtv'];

/** A topology with indexes, for the questions that walks ask. */
export class Graph {
  private readonly entities: Map<string, Entity>;
  private readonly bySink: Map<string, Link[]>;
  private readonly bySource: Map<string, Link[]>;

  constructor(
    readonly topology: Topology,
    readonly wirings: ReadonlyMap<string, Wiring> = new Map(),
  ) {
    this.entities = new Map(topology.entities.map((entity) => [entity.name, entity]));
    this.bySink = group(topology.links, ({ sink }) => padKey(sink));
    this.bySource = group(topology.links, ({ source }) => padKey(source));
  }

  entity(name: string): Entity {
    if (typeof name !== 'string') throw new TypeError("An entity's name must be a string");
    const entity = this.entities.get(name);
    if (entity) return entity;
    throw new RangeError(
      `There is no entity ${quote(name)}. The entities are: ${showList([...this.entities.keys()].map(quote))}`,
    );
  }

  pad({ entity, pad }: PadAddress): EntityPad {
    const { pads } = this.entity(entity);
    const found = typeof pad === 'number' ? pads[pad] : undefined;
    if (found) return found;
    throw new RangeError(
      `${quote(entity)} has no pad ${pad}. Its pads are: ${showList(pads.map((p) => `${p.index} (${p.direction})`))}`,
    );
  }

  link(ends: Pick<Link, 'source' | 'sink'>): Link {
    this.pad(ends.source);
    this.pad(ends.sink);
    const links = this.linksAt(ends.source);
    const found = links.find((link) => linkKey(link) === linkKey(ends));
    if (found) return found;
    throw new RangeError(`There is no link ${showLink(ends)}. That pad has: ${showList(links.map(showLink))}`);
  }

  linksInto(pad: PadAddress): readonly Link[] {
    return this.bySink.get(padKey(pad)) ?? [];
  }

  linksFrom(pad: PadAddress): readonly Link[] {
    return this.bySource.get(padKey(pad)) ?? [];
  }

  linksAt(pad: PadAddress): readonly Link[] {
    return [...this.linksInto(pad), ...this.linksFrom(pad)];
  }

  pads(entity: Entity, direction: EntityPad['direction']): PadAddress[] {
    return entity.pads
      .filter((pad) => pad.direction === direction)
      .map(({ index }) => ({ entity: entity.name, pad: index }));
  }

  /** The streams that a pad carries now. */
  streams({ entity, pad }: PadAddress): number[] {
    const { routes } = this.entity(entity);
    if (!routes) return [0];
    const streams = routes.flatMap((route) => {
      if (!route.active) return [];
      return route.sourcePad === pad ? route.sourceStream : route.sinkPad === pad ? route.sinkStream : [];
    });
    return [...new Set(streams)];
  }

  /**
   * The pads on the other side of the entity that the kernel starts together with this one, including those that it
   * only may.
   */
  across(at: PadAddress, { onlyCertain = false } = {}): PadAddress[] {
    const entity = this.entity(at.entity);
    const wiring = this.wirings.get(at.entity);
    const joins = (sink: number, source: number): boolean => {
      if (entity.routes)
        return entity.routes.some((route) => route.active && route.sinkPad === sink && route.sourcePad === source);
      return !wiring || hasPair(wiring.joins, sink, source) || (!onlyCertain && hasPair(wiring.mayJoin, sink, source));
    };
    return this.pad(at).direction === 'sink'
      ? this.pads(entity, 'source').filter(({ pad }) => joins(at.pad, pad))
      : this.pads(entity, 'sink').filter(({ pad }) => joins(pad, at.pad));
  }

  /** A multiplexer whose input is chosen by enabling one of its links. One with fixed links chooses by routes. */
  isSwitch(entity: Entity): boolean {
    const isFixed = (pad: PadAddress): boolean => this.linksInto(pad).some(({ immutable }) => immutable);
    return entity.function === 'vid-mux' && !entity.routes && !this.pads(entity, 'sink').some(isFixed);
  }

  /** Whether pictures certainly begin here. A sensor or a decoder may have sink pads that only connectors feed. */
  isSource(entity: Entity): boolean {
    const sinks = this.pads(entity, 'sink');
    if (sinks.length === 0) return true;
    const isFed = sinks.some((pad) =>
      this.linksInto(pad).some(({ source }) => this.entity(source.entity).type !== 'other'),
    );
    return !isFed && MAKERS.includes(entity.function);
  }

  /**
   * Whether pictures begin here, as far as the graph tells. An HDMI receiver or a test pattern has a sink pad with no
   * link at all, and so has a receiver whose sensor is missing. Only a pad that must be connected, a function that
   * needs an input, or a receiver's name gives the second away.
   */
  mayBeSource(entity: Entity): boolean {
    const isOpen = (pad: PadAddress): boolean => this.linksInto(pad).length === 0 && !this.pad(pad).mustConnect;
    const needsInput = /^(proc-|vid-mux|vid-if-bridge)/.test(entity.function) || isNamedAsReceiver(entity);
    return (
      this.isSource(entity) || (entity.type === 'subdev' && !needsInput && this.pads(entity, 'sink').every(isOpen))
    );
  }
}
