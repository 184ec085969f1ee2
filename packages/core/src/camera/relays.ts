// Some kernels split one camera over two media devices. The first has the sensor and a receiver. The second has the ISP,
// fed by a *relay*: an entity that stands for the first device, and is named after it. No link joins the two.
import type { MediaInfo } from '../media/topology';
import type { FoundCamera } from './find-cameras';

/** A source of pictures on a board, with what tells a relay from a sensor. */
export interface BoardCamera {
  readonly camera: FoundCamera;
  readonly info: MediaInfo;
  /** It is a chip, or says that it is a sensor. */
  readonly isSensor: boolean;
  /** The path of its own sub-device. */
  readonly subdev: string | undefined;
}

function sensorBehind(relay: BoardCamera, all: readonly BoardCamera[]): BoardCamera | undefined {
  const { name, media } = relay.camera;
  const others = all.filter(({ isSensor, camera }) => isSensor && camera.media !== media);
  const byModel = others.filter(({ info }) => info.model === name);
  const byDriver = others.filter(({ info }) => ['-', '_'].some((mark) => name.startsWith(info.driver + mark)));
  const matches = byModel.length > 0 ? byModel : byDriver;
  return matches.length === 1 ? matches[0] : undefined;
}

/** Makes one camera of each relay and its sensor. It is the relay's, so pictures come through the ISP. */
export function joinRelays(all: readonly BoardCamera[]): FoundCamera[] {
  const cameras = new Map(all.map((one) => [one, one.camera]));
  for (const relay of all.filter(({ isSensor }) => !isSensor)) {
    const sensor = sensorBehind(relay, all);
    // A second relay for one sensor stays a camera of its own.
    if (!sensor || !cameras.has(sensor)) continue;
    const nodes = sensor.subdev ? [...relay.camera.nodes, sensor.subdev] : relay.camera.nodes;
    const split = { sensor: sensor.camera, sensorPath: sensor.subdev };
    cameras.set(relay, { ...relay.camera, kind: sensor.camera.kind ?? relay.camera.kind, nodes, split });
    cameras.delete(sensor);
  }
  return [...cameras.values()];
}
