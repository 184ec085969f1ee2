import type { Observable, ObservableInput } from 'rxjs';
import { inspect } from '../media/inspect';
import { DEVICE, type MediaGraph } from '../media/media';
import { MediaDevice } from '../media/media-device';
import type { Entity } from '../media/topology';
import type { ScopeOptions } from '../runtime/options';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { flag, record } from '../values/arguments';
import { quote } from '../values/text';
import type { Pad, PadOptions } from './pad';
import { subdevMethods, type Subdev } from './with-subdev';
import { videoNodeMethods, type VideoNode } from './with-video-node';

/**
 * A media device, with its entities by name or by the path of their node. Each node is opened on first use and closed
 * with the scope. A name that does not exist throws at once, with the names that do.
 */
export interface Media extends MediaGraph {
  /** A sub-device. */
  subdev(entity: string): Subdev;
  /** A sub-device's pad. */
  pad(entity: string, index: number, options?: PadOptions): Pad;
  /** A video node. */
  videoNode(entity: string): VideoNode;
}

function mediaMethods(device: MediaDevice): Media {
  const { scope, path } = device.handle;
  const find = (name: string, type: Entity['type']): Entity => {
    const entity = device.graph.entity(device.nameOf(name));
    if (entity.type === type) return entity;
    const is = {
      subdev: 'a sub-device: use subdev() or pad()',
      video: 'a video node: use videoNode()',
      other: 'no V4L2 node',
    };
    throw new RangeError(`${quote(name)} is ${is[entity.type]}`);
  };
  const media: Media = {
    path,
    info: () => scope.once(() => ready(device.info)),
    topology: () =>
      scope.once(function* () {
        return (yield* device.read()).topology;
      }),
    inspect: () => scope.once(() => scope.turns.take(device.claim, inspect(device, 'everything'))),
    setLink: (link) =>
      scope.once(function* () {
        const { source, sink, enabled } = record('A link', link);
        const setting = {
          source: { ...source, entity: device.nameOf(record('source', source).entity) },
          sink: { ...sink, entity: device.nameOf(record('sink', sink).entity) },
          enabled: flag('enabled', enabled),
        };
        yield* scope.turns.take(device.claim, device.setLink(setting));
        return setting;
      }),
    subdev(name) {
      const entity = find(name, 'subdev');
      return subdevMethods(entity.path ?? path, { scope, open: () => device.nodes.subdev(entity) });
    },
    pad(entity, index, options) {
      const pad = media.subdev(entity).pad(index, options);
      device.graph.pad({ entity: device.nameOf(entity), pad: index });
      return pad;
    },
    videoNode(name) {
      const entity = find(name, 'video');
      return videoNodeMethods(entity.path ?? path, { scope, open: () => device.nodes.videoNode(entity) });
    },
  };
  return Object.assign(media, { [DEVICE]: { scope, open: () => ready(device) } });
}

/**
 * Opens a media device on subscribe, gives it to `use`, and emits what `use`'s result emits. It and every node opened
 * through it are closed when that ends or is unsubscribed, after any call in flight.
 *
 * @example
 * ```ts
 * import { withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) => media.pad('Sensor A', 0).getFormat()).subscribe(console.log);
 * ```
 */
export function withMedia<T>(
  path: string,
  use: (media: Media) => ObservableInput<T>,
  options?: ScopeOptions,
): Observable<T> {
  return withScope(path, use, options, function* (scope) {
    return mediaMethods(yield* MediaDevice.open(scope, path));
  });
}
