import { codeValue } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import type { Port } from '../device/port';
import { getRoutes } from '../device/routing';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { isKnown } from '../values/fraction';
import type { Rectangle } from '../values/types';
import { Graph, isCapture } from './graph';
import type { MediaDevice } from './media-device';
import type { OpenNodes } from './open-nodes';
import type { Entity, EntityPad, StreamState, Topology } from './topology';

const RECTANGLES = ['crop-bounds', 'crop', 'compose-bounds', 'compose'] as const;

/**
 * How much to read. `formats` reads the formats and the crop and compose rectangles, which is enough to check a
 * pipeline. `everything` adds the frame intervals and the bounds of the rectangles.
 */
export type Depth = 'formats' | 'everything';

function* readStream(port: Port, stream: number, depth: Depth): Task<StreamState> {
  const format = yield* ifAccepted(port.getFormat('active'));
  const state = { stream, ...(format && { format }) };
  const interval = depth === 'everything' ? yield* ifAccepted(port.getInterval('active')) : undefined;
  const selections: Record<string, Rectangle> = {};
  for (const target of port.type === 'pad' && depth === 'everything' ? RECTANGLES : (['crop', 'compose'] as const)) {
    const rectangle = yield* ifAccepted(port.getSelection(target, 'active'));
    if (rectangle) selections[target] = rectangle;
  }
  return {
    ...state,
    ...(interval && isKnown(interval) && { interval }),
    ...(Object.keys(selections).length > 0 && { selections }),
  };
}

export function* withRoutes(nodes: OpenNodes, entity: Entity): Task<Entity> {
  if (entity.type !== 'subdev' || !entity.path || entity.pads.length === 0) return entity;
  const subdev = yield* nodes.subdev(entity);
  return subdev.info.routing ? { ...entity, routes: yield* getRoutes(subdev, 'active') } : entity;
}

function* withStreams(nodes: OpenNodes, graph: Graph, entity: Entity, depth: Depth): Task<Entity> {
  if (!entity.path || entity.type === 'other') return entity;
  const node = entity.type === 'video' ? yield* nodes.pictureNode(entity) : undefined;
  const pads: EntityPad[] = [];
  for (const pad of entity.pads) {
    const streams: StreamState[] = [];
    for (const stream of entity.type === 'video' && !node
      ? []
      : graph.streams({ entity: entity.name, pad: pad.index })) {
      streams.push(yield* readStream(node ?? (yield* nodes.pad(entity, { pad: pad.index, stream })), stream, depth));
    }
    pads.push({ ...pad, streams });
  }
  return { ...entity, pads };
}

function* withPixelFormats(nodes: OpenNodes, graph: Graph, entity: Entity): Task<Entity> {
  const node = isCapture(entity) ? yield* nodes.pictureNode(entity) : undefined;
  const link = node && graph.linksInto({ entity: entity.name, pad: 0 }).find(({ enabled }) => enabled);
  const bus = link && graph.pad(link.source).streams?.[0]?.format;
  if (!node?.info.mediaCentric || !bus) return entity;
  return { ...entity, pixelFormats: (yield* collect(node.codes(), codeValue(bus.code))).map(({ code }) => code) };
}

export function* mapEntities(graph: Graph, change: (entity: Entity) => Task<Entity>): Task<Graph> {
  const entities: Entity[] = [];
  for (const entity of graph.topology.entities) entities.push(yield* change(entity));
  return new Graph({ ...graph.topology, entities }, graph.wirings);
}

export function* inspect(device: MediaDevice, depth: Depth): Task<Topology> {
  const { nodes } = device;
  const routed = yield* mapEntities(yield* device.read(), (entity) => withRoutes(nodes, entity));
  const formatted = yield* mapEntities(routed, (entity) => withStreams(nodes, routed, entity, depth));
  return (yield* mapEntities(formatted, (entity) => withPixelFormats(nodes, formatted, entity))).topology;
}
