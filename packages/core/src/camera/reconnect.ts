import { describeNode } from '../discovery/device';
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
  private last: { scope: Scope; camera: Found; instance: string; others: Set<string> } | undefined;
  private isAway = false;
  private hasJustLeft = false;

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
    return (this.hasJustLeft = this.isAway);
  }

  private *findAgain(scope: Scope): Task<Found | undefined> {
    const { camera, instance, others } = this.last ?? {};
    const { cameras } = yield* findCameras(scope);
    // In another socket it has another id. A camera of the same name that was there before it left is not it.
    if (this.hasJustLeft) for (const { id } of cameras) others?.add(id);
    this.hasJustLeft = false;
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
    [this.last, this.isAway] = [{ scope, camera, instance: instanceOf(scope, camera), others }, false];
    return camera;
  }
}
