import { describeNode, identityOf } from '../discovery/device';
import { lookAtEachChange } from '../discovery/node-changes';
import { hasKind } from '../errors/kernel-error';
import { OverconstrainedError } from '../errors/overconstrained-error';
import { V4l2Error } from '../errors/v4l2-error';
import { MediaDevice } from '../media/media-device';
import type { Scope } from '../runtime/scope';
import { ready, type Task } from '../runtime/task';
import { chooseCamera } from './choose-camera';
import { findCameras, findCamerasFor, type FoundCamera } from './find-cameras';

/** Differs each time that the camera is plugged in. */
const instanceOf = ({ kernel }: Scope, { nodes }: FoundCamera): string =>
  nodes.map((path) => kernel.node(path)?.instance).join();

/** A camera's nodes appear one by one, and get their permissions a moment later. */
function* isReady(scope: Scope, { nodes }: FoundCamera): Task<boolean> {
  for (const entry of nodes.map((path) => scope.kernel.node(path)))
    if (!entry || (yield* describeNode(scope, entry)).problem) return false;
  return true;
}

/** A camera that was named by one of its capture nodes keeps to that node, whatever its number has become. */
function withNodeOf(earlier: FoundCamera, found: FoundCamera): FoundCamera {
  return { ...found, only: earlier.only && found.nodes[earlier.nodes.indexOf(earlier.only)] };
}

/** Gives '' for a camera that has none, or that is gone again. */
function* serialOf(scope: Scope, { media, isOnBoard }: FoundCamera): Task<string> {
  if (!media || isOnBoard) return '';
  try {
    return yield* MediaDevice.borrow(scope, media, ({ info }) => ready(info.serial));
  } catch (error) {
    if (error instanceof V4l2Error) return '';
    throw error;
  }
}

/** udev makes a camera's links a moment after its nodes, and nothing announces them. */
const LINK_DELAY_MS = 1000;
/** A camera that has just come back is often held by whatever probes new devices, or is not quite awake. */
const RETRY_MS = 250;
const MOST_RETRIES = 20;

interface Known {
  readonly scope: Scope;
  readonly camera: FoundCamera;
  readonly instance: string;
  /** The ids of the cameras that were ever there beside it. */
  readonly others: ReadonlySet<string>;
  readonly serial: string;
  /** Cheap cameras of one model all have the same. */
  readonly isSerialItsOwn: boolean;
}

/** A camera that could not meet a request. */
export interface Refusal {
  readonly id: string;
  readonly error: unknown;
}

/** Finds a camera once by what the caller named, and from then on only that same camera. */
export class CameraFollower {
  private last: Known | undefined;
  private hasStreamed = false;
  private isAway = false;
  private retriesLeft = 0;
  private mustPause = false;

  /** With `waits`, it waits for a camera that has gone, however long. */
  constructor(
    private readonly device: string | undefined,
    private readonly waits: boolean,
  ) {}

  /** It passes over the cameras that have refused. When that is all of them, the first one's error stands. */
  *find(scope: Scope, refusals: readonly Refusal[]): Task<FoundCamera> {
    const { last } = this;
    if (!last) {
      const census = yield* findCamerasFor(scope, this.device);
      const cameras = census.cameras.filter(({ id }) => !refusals.some((refusal) => refusal.id === id));
      if (refusals[0] && cameras.length === 0) throw refusals[0].error;
      const chosen = yield* chooseCamera(scope, { ...census, cameras }, this.device);
      return yield* this.remember(scope, chosen, census.cameras);
    }
    if (!this.waits) return yield* this.findNow(scope, last);
    if (this.mustPause) yield* scope.waitWhileOpen((resolve) => scope.after(RETRY_MS, resolve));
    this.mustPause = false;
    return yield* lookAtEachChange<FoundCamera>(
      scope,
      () => this.findReady(scope, last),
      this.link ? LINK_DELAY_MS : undefined,
    );
  }

  /** A frame shows that the camera is back for good. */
  noteFrame(): void {
    this.retriesLeft = 0;
    this.hasStreamed = true;
  }

  /** Lets go of a camera that cannot meet the request, unless it was named or has given a frame. Says whether it did. */
  giveWay(error: unknown): boolean {
    if (this.device !== undefined || this.hasStreamed) return false;
    if (!(error instanceof OverconstrainedError) || error.leftChanged.length > 0) return false;
    this.last = undefined;
    return true;
  }

  /** Whether to call `find` again after an error: it was an unplug, or the camera has only just come back from one. */
  shouldRetry(error: unknown): boolean {
    if (!this.last) return false;
    const { scope, camera, instance } = this.last;
    // An unplug just before a node is opened looks like a node that never was.
    this.isAway =
      hasKind(error, 'disconnected') || (hasKind(error, 'not-found') && instanceOf(scope, camera) !== instance);
    if (this.isAway) {
      this.retriesLeft = MOST_RETRIES;
      return true;
    }
    if (this.retriesLeft === 0 || !hasKind(error, 'busy', 'io', 'permission')) return false;
    this.retriesLeft--;
    this.mustPause = true;
    return true;
  }

  /** The link that it was named by, if that is made from its serial number. */
  private get link(): string | undefined {
    return this.device?.includes('/by-id/') ? this.device : undefined;
  }

  private *recognise(scope: Scope, last: Known, cameras: readonly FoundCamera[]): Task<FoundCamera | undefined> {
    const { camera, others, serial, isSerialItsOwn } = last;
    if (this.link && !isSerialItsOwn) {
      const path = scope.kernel.node(this.link)?.path;
      return cameras.find(({ nodes }) => path !== undefined && nodes.includes(path));
    }
    const alike: FoundCamera[] = [];
    for (const one of cameras.filter(({ id, name }) => id === camera.id || name === camera.name))
      if (!serial || (yield* serialOf(scope, one)) === serial) alike.push(one);
    // In another socket it has another id. Without a serial number, a twin that was ever there beside it is not it.
    return alike.find(({ id }) => id === camera.id) ?? alike.find(({ id }) => isSerialItsOwn || !others.has(id));
  }

  private *findNow(scope: Scope, last: Known): Task<FoundCamera> {
    const census = yield* findCameras(scope);
    const found = yield* this.recognise(scope, last, census.cameras);
    if (found) return yield* this.remember(scope, withNodeOf(last.camera, found), census.cameras);
    // This throws the usual error for a missing camera, which lists those that there are. A twin may have its id.
    const cameras = census.cameras.filter(({ id }) => id !== last.camera.id);
    return yield* chooseCamera(scope, { ...census, cameras }, last.camera.id);
  }

  private *findReady(scope: Scope, last: Known): Task<FoundCamera | undefined> {
    const { cameras } = yield* findCameras(scope);
    const found = yield* this.recognise(scope, last, cameras);
    if (!found || (this.isAway && instanceOf(scope, found) === last.instance)) return undefined;
    if (!(yield* isReady(scope, found))) return undefined;
    return yield* this.remember(scope, withNodeOf(last.camera, found), cameras);
  }

  private *remember(scope: Scope, camera: FoundCamera, all: readonly FoundCamera[]): Task<FoundCamera> {
    const rest = all.filter(({ id }) => id !== camera.id);
    const others = new Set(rest.map(({ id }) => id));
    const instance = instanceOf(scope, camera);
    const twins = rest.filter(({ name }) => name === camera.name);
    const serial = this.waits || twins.length > 0 ? yield* serialOf(scope, camera) : '';
    let isSerialItsOwn = serial !== '' && (twins.length > 0 || this.last?.isSerialItsOwn === true);
    for (const twin of twins) if (isSerialItsOwn && (yield* serialOf(scope, twin)) === serial) isSerialItsOwn = false;
    this.last = { scope, camera, instance, others, serial, isSerialItsOwn };
    this.isAway = false;
    if (!this.waits) return camera;
    // A twin is noted as it comes. By the time that an unplug is noticed, the camera itself may be in another socket.
    const stop = scope.kernel.watch(() => {
      const present = scope.kernel.nodes();
      if (instanceOf(scope, camera) === instance) for (const node of present) others.add(identityOf(node));
    });
    if (typeof stop === 'function') scope.onEnd(stop);
    return camera;
  }
}
