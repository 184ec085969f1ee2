// Sorts the machine's nodes into cameras. A webcam is one video node. On a board each sensor is a camera, and the capture
// nodes are only places where its pictures can end up.
import type { NodeEntry } from '@rx-v4l2/ioctl';
import { NodePort } from '../device/node-port';
import { queryVideoNode } from '../device/video-capabilities';
import { identityOf, nodesInOrder } from '../discovery/device';
import { V4l2Error } from '../errors/v4l2-error';
import { quirksOf } from '../formats/quirks';
import { searchMedia } from '../media/find-media';
import { i2cAddressOf, isCapture, type Graph } from '../media/graph';
import type { MediaDevice } from '../media/media-device';
import type { Entity } from '../media/topology';
import { relatives } from '../pipeline/plan/paths';
import { hasSettableSubdev } from '../pipeline/plan/plan-pipeline';
import { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import { ready, type Task } from '../runtime/task';
import { kindAt, type CameraKind } from './kind';
import { joinRelays, type BoardCamera } from './relays';

/** A source of pictures: a webcam, a capture card, or one sensor or HDMI input of a board. */
export interface CameraInfo {
  /** The same after a reboot or a replug into the same port, whatever numbers its nodes get. */
  readonly id: string;
  /** The driver's name for it. */
  readonly name: string;
  /** Where it is now: a webcam's video node, or a board's media device. */
  readonly path: string;
  /** What its pictures show, judged by the formats that it lists. Absent if those do not tell. */
  readonly kind?: CameraKind;
}

export interface FoundCamera extends CameraInfo {
  /** It is a sensor on a board, `name` is its entity and `path` is its media device. */
  readonly isOnBoard: boolean;
  /** Its pictures come from another program. */
  readonly isLoopback?: boolean;
  /** The media device that it belongs to, if there is one. */
  readonly media?: string;
  /** Every node that its pictures can pass. */
  readonly nodes: readonly string[];
  /** The one capture node to use, if it was named by that. */
  readonly only?: string;
  /** For a camera that spans two media devices (see relays.ts): its other half. */
  readonly split?: {
    /** What that is as a camera by itself. Its id and its nodes still name it. */
    readonly sensor: FoundCamera;
    readonly sensorPath: string | undefined;
  };
}

export interface Census {
  readonly cameras: FoundCamera[];
  /** Why a node could not be asked what it is, by its path. */
  readonly failures: Map<string, V4l2Error>;
  /** Capture nodes that need a media device, and are in none that could be read. */
  readonly orphans: string[];
}

/** What the graphs say of a video node. One that is in no graph stands alone too. */
type Membership = { readonly media: string; readonly standsAlone: boolean };

const isOwnChip = (entity: Entity): boolean => i2cAddressOf(entity) !== undefined;

/**
 * A block with nothing linked to its input is an HDMI receiver if it is a chip of its own. Inside the processor, or as
 * a bridge, it is only a connector with no sensor plugged in.
 */
const makesPictures = (graph: Graph, entity: Entity): boolean =>
  entity.type === 'subdev' && (graph.isSource(entity) || (graph.mayBeSource(entity) && isOwnChip(entity)));

/** Chips come before a processor's own test patterns. Names decide the rest, because the order of probing can vary. */
const inOrder = (a: Entity, b: Entity): number =>
  Number(isOwnChip(b)) - Number(isOwnChip(a)) || (a.name < b.name ? -1 : 1);

function* readGraph(device: MediaDevice, entry: NodeEntry, members: Map<string, Membership>): Task<BoardCamera[]> {
  const { graph } = device;
  const media = entry.path;
  const sensors = new Map<Entity, Set<string>>();
  const unlinked: string[] = [];
  for (const node of graph.topology.entities.filter((entity) => isCapture(entity) && entity.path)) {
    const before = [...relatives(graph, node.name, 'upstream')].slice(1).map((name) => graph.entity(name));
    const sources = before.filter((entity) => makesPictures(graph, entity));
    const isPlanned = yield* hasSettableSubdev(device.nodes, before);
    // What is fed only from memory is one half of a codec or an image processor.
    const isFedFromMemory = sources.length === 0 && before.some(({ type }) => type === 'video');
    members.set(node.path ?? '', { media, standsAlone: !isPlanned && !isFedFromMemory });
    if (before.length === 0) unlinked.push(node.path ?? '');
    for (const sensor of isPlanned ? sources : []) {
      const after = relatives(graph, sensor.name, 'downstream');
      const paths = [node, ...before.filter(({ name }) => after.has(name))].flatMap(({ path }) => path ?? []);
      sensors.set(sensor, new Set([...(sensors.get(sensor) ?? []), ...paths]));
    }
  }
  // Where pictures come from sensors, a node that no link leads to gets none. Elsewhere it may make its own.
  if (sensors.size > 0) for (const path of unlinked) members.set(path, { media, standsAlone: false });
  const cameras: BoardCamera[] = [];
  for (const [entity, nodes] of [...sensors].sort(([a], [b]) => inOrder(a, b))) {
    const { name, path: subdev } = entity;
    const id = `${entry.parent}/media-${entry.index}/${name}`;
    const pad = graph.pads(entity, 'source').find((one) => graph.linksFrom(one).length > 0)?.pad ?? 0;
    const kind = subdev ? yield* kindAt(device.nodes.pad(entity, { pad, stream: 0 })) : undefined;
    const camera = { id, name, path: media, kind, isOnBoard: true, media, nodes: [...nodes] };
    const isSensor = isOwnChip(entity) || entity.function === 'cam-sensor';
    cameras.push({ camera, info: device.info, isSensor, subdev });
  }
  return cameras;
}

const KINDS: readonly CameraKind[] = ['colour', 'grey', 'depth'];

const likeliestFirst = (a: FoundCamera, b: FoundCamera): number =>
  Number(a.isLoopback ?? false) - Number(b.isLoopback ?? false) ||
  KINDS.indexOf(a.kind ?? 'colour') - KINDS.indexOf(b.kind ?? 'colour');

/** Real cameras come before loopbacks, and colour before grey and depth. Equals are in the order of their video nodes. */
export function* findCameras(scope: Scope, entries = nodesInOrder(scope)): Task<Census> {
  const census: Census = { cameras: [], failures: new Map(), orphans: [] };
  const members = new Map<string, Membership>();
  const onBoards: BoardCamera[] = [];

  function* askMedia(device: MediaDevice, entry: NodeEntry): Task {
    onBoards.push(...(yield* readGraph(device, entry, members)));
  }

  function* askVideo(entry: NodeEntry, sensors: readonly FoundCamera[]): Task {
    const { path, name } = entry;
    const { media, standsAlone = true } = members.get(path) ?? {};
    const isReached = (sensor: FoundCamera): boolean => sensor.nodes.includes(path) && !census.cameras.includes(sensor);
    census.cameras.push(...sensors.filter(isReached));
    if (!standsAlone) return;
    const handle = yield* Handle.open(scope, path);
    try {
      const { info, isTwoWay } = yield* queryVideoNode(handle);
      const { role, mediaCentric, card, driver } = info;
      if (role !== 'capture') return;
      if (mediaCentric && !media) return void census.orphans.push(path);
      // Without sysfs, as in some containers, a node's name is only that of its file.
      const known = path.endsWith(`/${name}`) ? card : name;
      const kind = yield* kindAt(ready(new NodePort(handle, info, 'capture')));
      const isLoopback = isTwoWay || quirksOf(driver).isLoopback;
      const id = identityOf(entry);
      census.cameras.push({ id, name: known, path, kind, isLoopback, isOnBoard: false, media, nodes: [path] });
    } finally {
      yield* handle.close();
    }
  }

  yield* searchMedia(scope, entries, askMedia, (path, error) => census.failures.set(path, error));
  const sensors = joinRelays(onBoards);
  for (const entry of entries.filter(({ type }) => type === 'video')) {
    try {
      yield* askVideo(entry, sensors);
    } catch (error) {
      if (!(error instanceof V4l2Error)) throw error;
      census.failures.set(entry.path, error);
    }
  }
  census.cameras.sort(likeliestFirst);
  return census;
}

/**
 * Enough of a census to choose `device`. For the path of a USB camera that is the USB devices, among which are its twins.
 * Reading a board's graphs and formats as well would take longer than starting the camera does.
 */
export function* findCamerasFor(scope: Scope, device: string | undefined): Task<Census> {
  const named = device?.includes('/') ? scope.kernel.node(device) : undefined;
  const entries = nodesInOrder(scope);
  if (named?.type === 'video' && named.isLocal === false) {
    const onUsb = entries.filter(({ isLocal }) => !isLocal);
    const census = yield* findCameras(scope, onUsb);
    if (census.cameras.some(({ path }) => path === named.path)) return census;
  }
  return yield* findCameras(scope, entries);
}

export const infoOf = ({ id, name, path, kind }: FoundCamera): CameraInfo => ({
  id,
  name,
  path,
  ...(kind && { kind }),
});

/** With no camera found, a node that this user may not open is the likely reason, and must not pass for an empty list. */
export function checkAccess({ cameras, failures }: Census): void {
  const refusal = [...failures.values()].find(({ kind }) => kind === 'permission');
  if (cameras.length === 0 && refusal) throw refusal;
}
