import type { Graph } from '../../media/graph';
import type { MediaDevice } from '../../media/media-device';
import type { Link, LinkSetting } from '../../media/topology';
import type { Task } from '../../runtime/task';

/** The other links of a link's source pad that are on, and can be switched. */
export function enabledBeside(graph: Graph, setting: LinkSetting): Link[] {
  const own = graph.link(setting);
  return graph.linksFrom(own.source).filter((link) => link !== own && link.enabled && !link.immutable);
}

/**
 * Switches a link. Some drivers remember one link for each source pad, forget it when any of that pad's links goes off,
 * and then crash at STREAMON. So the links that stay on are set up again. The kernel tells a driver only of a change, so
 * that takes switching each off and on.
 */
export function* switchLink(device: MediaDevice, setting: LinkSetting): Task {
  yield* device.setLink(setting);
  const isAlone = device.graph.linksFrom(setting.source).length === 1;
  if (setting.enabled || isAlone) return;
  // A dynamic link may be carrying pictures.
  for (const link of enabledBeside(yield* device.read(), setting).filter(({ dynamic }) => !dynamic)) {
    yield* device.setLink({ ...link, enabled: false });
    yield* device.setLink({ ...link, enabled: true });
  }
}
