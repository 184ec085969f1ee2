import { codeValue, type Code, type Format } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import { NodePort } from '../device/node-port';
import type { Port } from '../device/port';
import { onMediaOf } from '../media/find-media';
import { withRoutes } from '../media/inspect';
import type { MediaDevice } from '../media/media-device';
import type { Entity } from '../media/topology';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import type { Size } from '../values/types';

/**
 * The picture that the hardware before a video node sends to it. Where the constraints leave a choice, negotiation
 * prefers a format that matches it, since the stream may not start with any other.
 */
export interface Feed {
  readonly size: Size;
  /** The pixel formats that can hold it. Absent if all can. */
  readonly codes?: readonly Code[];
}

function* formatBefore({ graph, nodes }: MediaDevice, node: Entity): Task<Format | undefined> {
  const link = graph.linksInto({ entity: node.name, pad: 0 }).find(({ enabled }) => enabled);
  const entity = link && graph.entity(link.source.entity);
  if (!link || entity?.type !== 'subdev' || !entity.path) return undefined;
  const { pad } = link.source;
  const route = (yield* withRoutes(nodes, entity)).routes?.find((one) => one.active && one.sourcePad === pad);
  return yield* ifAccepted((yield* nodes.pad(entity, { pad, stream: route?.sourceStream ?? 0 })).getFormat('active'));
}

/** What the pad before a media-centric node sends. */
export function* feedOf(port: Port): Task<Feed | undefined> {
  if (!(port instanceof NodePort) || !port.info.mediaCentric) return undefined;
  const bus = yield* onMediaOf(port.handle, formatBefore);
  return bus && { size: bus, codes: (yield* collect(port.codes(), codeValue(bus.code))).map(({ code }) => code) };
}
