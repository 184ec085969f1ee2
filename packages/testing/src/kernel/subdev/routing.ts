import type { Route } from '@rx-v4l2/core';
import { constants as c, structs, type Abi } from '@rx-v4l2/ioctl';
import type { FakeSubdev } from '../../declare/types';
import { attached, refuse, type ArgumentOf, type Handlers } from '../driver';
import type { SubdevState } from './subdev-state';

export function routingHandlers(
  abi: Abi,
  spec: FakeSubdev,
  stateFor: (which: number, sets: boolean) => SubdevState,
): Handlers {
  const element = structs.v4l2_subdev_route;
  const answer = (
    to: ArgumentOf<'VIDIOC_SUBDEV_G_ROUTING'>,
    bytes: Uint8Array,
    routes: readonly Route[] = [],
  ): void => {
    routes.slice(0, to.len_routes).forEach((route, index) => {
      const { sinkPad: sink_pad, sinkStream: sink_stream, sourcePad: source_pad, sourceStream: source_stream } = route;
      const flags = route.active ? c.V4L2_SUBDEV_ROUTE_FL_ACTIVE : 0;
      Object.assign(element.view(abi, bytes, index), { sink_pad, sink_stream, source_pad, source_stream, flags });
    });
    to.num_routes = routes.length;
  };
  return {
    VIDIOC_SUBDEV_G_ROUTING: (to, attachments) =>
      answer(to, attached(attachments, to.routes).bytes, stateFor(to.which, false).routes),
    VIDIOC_SUBDEV_S_ROUTING: (to, attachments) => {
      const state = stateFor(to.which, true);
      const { bytes } = attached(attachments, to.routes);
      if (to.num_routes > to.len_routes) refuse('EINVAL');
      const routes = Array.from({ length: to.num_routes }, (_, index): Route => {
        const { sink_pad, sink_stream, source_pad, source_stream, flags } = element.view(abi, bytes, index);
        const active = Boolean(flags & c.V4L2_SUBDEV_ROUTE_FL_ACTIVE);
        return {
          sinkPad: sink_pad,
          sinkStream: sink_stream,
          sourcePad: source_pad,
          sourceStream: source_stream,
          active,
        };
      });
      state.route(validated(spec, routes));
      answer(to, bytes, routes);
    },
  };
}

/** Streams go one to one, as most drivers demand. */
function validated({ pads }: FakeSubdev, routes: readonly Route[]): readonly Route[] {
  for (const { sinkPad, sinkStream, sourcePad, sourceStream } of routes) {
    const facesRightWay =
      pads[sinkPad]?.direction === 'sink' && pads[sourcePad] && pads[sourcePad].direction !== 'sink';
    if (!facesRightWay || sinkStream > 63 || sourceStream > 63) refuse('EINVAL');
  }
  const ends = routes.flatMap((route) => [
    `${route.sinkPad}/${route.sinkStream}`,
    `${route.sourcePad}/${route.sourceStream}`,
  ]);
  return new Set(ends).size === ends.length ? routes : refuse('EINVAL');
}
