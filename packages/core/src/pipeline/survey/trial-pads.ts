import type { PadPort } from '../../device/pad-port';
import { setRoutes } from '../../device/routing';
import type { OpenNodes } from '../../media/open-nodes';
import type { Entity, StreamAddress } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameData } from '../../values/agreement';
import type { Route } from '../../values/types';

/**
 * Opens pads for the planner's trials. The kernel keeps trial state for each open file, so give this nodes that were
 * opened for it alone, or it would overwrite the user's own trials.
 */
export class TrialPads {
  private readonly tried = new Map<string, readonly Route[]>();

  constructor(readonly nodes: OpenNodes) {}

  /**
   * Gives a pad that is ready for trials. A newly opened file's trial routing table is the driver's default, not the
   * active one, so this first sets it to `newRoutes` or to the entity's active table. Gives `undefined` if the entity
   * has no node, or refuses `newRoutes`.
   */
  *open(entity: Entity, at: StreamAddress, newRoutes?: readonly Route[]): Task<PadPort | undefined> {
    const routes = newRoutes ?? entity.routes;
    if (!entity.path) return undefined;
    if (routes && !sameData(routes, this.tried.get(entity.name))) {
      this.tried.delete(entity.name);
      const answer = yield* ifAccepted(setRoutes(yield* this.nodes.subdev(entity), routes, 'try'));
      if (newRoutes && !sameData(answer, routes)) return undefined;
      this.tried.set(entity.name, routes);
    }
    return yield* this.nodes.pad(entity, at);
  }
}
