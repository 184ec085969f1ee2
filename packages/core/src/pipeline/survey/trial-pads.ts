import type { PadPort } from '../../device/pad-port';
import { setRoutes } from '../../device/routing';
import type { OpenNodes } from '../../media/open-nodes';
import type { Entity, StreamAddress } from '../../media/topology';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameData } from '../../values/agreement';
import type { Route } from '../../values/types';

/** Pads to make trials on. Give it handles of its own, so that no one else's TRY state is touched. */
export class TrialPads {
  private readonly tried = new Map<string, readonly Route[]>();

  constructor(readonly nodes: OpenNodes) {}

  /**
   * A handle's TRY routing table starts as the driver's default, so the entity's table, or a new one, is put in place
   * first. Gives `undefined` if the entity has no node, or refuses a new table.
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
