import { describeNode, identityOf } from '../discovery/device';
import { lookAtEachChange } from '../discovery/node-changes';
import { hasKind } from '../errors/kernel-error';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { chooseCamera } from './choose-camera';
import { findCameras, type Found } from './find-cameras';

/** Differs each time that the camera is plugged in. */
const instanceOf = ({ kernel }: Scope, { nodes }: Found): string =>
  nodes.map((path) => kernel.node(path)?.instance).join();

/** A camera's nodes appear one by one, and get their permissions a moment later. */
function* isReady(scope: Scope, { nodes }: Found): Task<boolean> {
  for (const entry of nodes.map((path) => scope.kernel.node(path)))
    if (!entry || (yield* describeNode(scope, entry)).problem) return false;
  return true;
}

/** Finds a camera once by what the caller named, and from then on only that same camera, however long it is away. */
export class CameraFollower {
  private last: { scope: Scope; camera: Found; instance: string; others: ReadonlySet<string> } | undefined;
  private isAway = false;

  constructor(private readonly device: string | undefined) {}

  *find(scope: Scope): Task<Found> {
    if (this.last) return yield* lookAtEachChange<Found>(scope, () => this.findAgain(scope));
    const census = yield* findCameras(scope);
    return this.remember(scope, yield* chooseCamera(scope, census, this.device), census.cameras);
  }

  /** Whether an error means that the camera was unplugged. If so, `find` waits for it to be plugged in anew. */
  noticesUnplug(error: unknown): boolean {
    if (!this.last) return false;
    const { scope, camera, instance } = this.last;
    // An unplug just before a node is opened looks like a node that never was.
    this.isAway =
      hasKind(error, 'disconnected') || (hasKind(error, 'not-found') && instanceOf(scope, camera) !== instance);
    return this.isAway;
  }

  private *findAgain(scope: Scope): Task<Found | undefined> {
    const { camera, instance, others } = this.last ?? {};
    const { cameras } = yield* findCameras(scope);
    // In another socket it has another id. A camera of the same name that was ever there beside it is not it.
    const found =
      cameras.find(({ id }) => id === camera?.id) ??
      cameras.find(({ id, name }) => name === camera?.name && !others?.has(id));
    if (!found || (this.isAway && instanceOf(scope, found) === instance) || !(yield* isReady(scope, found)))
      return undefined;
    const only = camera?.only && found.nodes[camera.nodes.indexOf(camera.only)];
    return this.remember(scope, { ...found, only }, cameras);
  }

  private remember(scope: Scope, camera: Found, all: readonly Found[]): Found {
    const others = new Set(all.map(({ id }) => id).filter((id) => id !== camera.id));
    const instance = instanceOf(scope, camera);
    [this.last, this.isAway] = [{ scope, camera, instance, others }, false];
    // A twin is noted as it comes. By the time that an unplug is noticed, the camera itself may be in another socket.
    const stop = scope.kernel.watch(() => {
      const present = scope.kernel.nodes();
      if (instanceOf(scope, camera) === instance) for (const node of present) others.add(identityOf(node));
    });
    if (typeof stop === 'function') scope.onEnd(stop);
    return camera;
  }
}
