import { constants as c, traitsOf, type Traits } from '@rx-v4l2/ioctl';
import { rotationOf } from '../automatic/rotation';
import { queryControl } from '../device/control-list';
import { readIfAble } from '../device/controls';
import { V4l2Error } from '../errors/v4l2-error';
import type { Graph } from '../media/graph';
import type { MediaDevice } from '../media/media-device';
import type { Entity } from '../media/topology';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { SensorState } from '../values/sensor-state';

/** A sensor that has been set up for a stream. */
export interface OpenSensor {
  readonly name: string;
  readonly handle: Handle;
  readonly lens: Handle | undefined;
  /** Every node on which its controls can be set. Many video nodes repeat their sensor's. */
  readonly nodes: readonly string[];
  /** What kind of data it sends, and how many lines. */
  readonly family: Traits['family'];
  readonly height: number;
  readonly rotation: SensorState['rotation'];
}

/** Gives `undefined` if the node has no such control, or will not give its value. */
export function* valueOf(handle: Handle, id: number): Task<number | undefined> {
  const control = yield* queryControl(handle, id);
  const value = control && (yield* readIfAble(handle, control));
  return value === undefined ? undefined : Number(value);
}

/** A camera can stream without its sensor's node or its lens, so only an unplug is worth an error. */
export function* unlessItFails<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof V4l2Error && error.kind !== 'disconnected') return undefined;
    throw error;
  }
}

/** The one sensor from which enabled links lead to a capture node. */
export function sensorBefore(graph: Graph, node: string): Entity | undefined {
  const upstream = new Set(graph.topology.entities.filter(({ path }) => path === node));
  for (const entity of upstream) {
    const links = graph.pads(entity, 'sink').flatMap((pad) => graph.linksInto(pad));
    for (const { enabled, source } of links) if (enabled) upstream.add(graph.entity(source.entity));
  }
  const sensors = [...upstream].filter((entity) => entity.function === 'cam-sensor' && graph.isSource(entity));
  return sensors.length === 1 ? sensors[0] : undefined;
}

function* readRotation(name: string, handle: Handle): Task<SensorState['rotation']> {
  const mounted = yield* valueOf(handle, c.V4L2_CID_CAMERA_SENSOR_ROTATION);
  if (!mounted) return 0;
  const flips = [yield* valueOf(handle, c.V4L2_CID_HFLIP), yield* valueOf(handle, c.V4L2_CID_VFLIP)];
  return rotationOf(name, mounted, flips.every(Boolean));
}

/** Some modules have the control of their focus on the sensor's own node. */
function* openLens(device: MediaDevice, sensor: Entity, own: Handle): Task<Handle | undefined> {
  const accessories = device.accessoriesOf(sensor.name).map((name) => device.graph.entity(name));
  const lens = accessories.find((entity) => entity.function === 'lens' && entity.path);
  if (!lens) return own;
  return (yield* unlessItFails(device.nodes.subdev(lens)))?.handle;
}

export function* openSensor(device: MediaDevice, entity: Entity, others: readonly string[]): Task<OpenSensor> {
  const { graph, nodes } = device;
  const { handle } = yield* nodes.subdev(entity);
  const pad = graph.pads(entity, 'source').find((one) => graph.linksFrom(one).length > 0)?.pad ?? 0;
  const port = yield* nodes.pad(entity, { pad, stream: 0 });
  const { code, height } = yield* port.getFormat('active');
  const lens = yield* openLens(device, entity, handle);
  return {
    name: entity.name,
    handle,
    lens,
    nodes: [handle.node, ...(lens ? [lens.node] : []), ...others],
    family: traitsOf(code).family,
    height,
    rotation: yield* readRotation(entity.name, handle),
  };
}
