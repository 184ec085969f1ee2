import type { Format } from '@rx-v4l2/ioctl';
import type { FakeControl, FakeVideoNode } from '../declare/types';
import type { FakeScene } from '../light/scene';
import { storePicture } from './store-picture';
import { applyTone } from './tone';

/** Gives the `paint` of a node that looks at a scene. `read` gives the value of one of the node's own controls. */
export function paintScene(
  scene: FakeScene,
  controls: readonly FakeControl[],
  read: (id: number) => number,
): NonNullable<FakeVideoNode['paint']> {
  // Storing costs far more than drawing, and most scenes stand still for most of the time.
  let last: { rgb: Buffer; format: Format; stored: readonly Uint8Array[] } | undefined;
  return (planes, format, _, setLength, capture) => {
    const { width, height } = format;
    const rgb = Buffer.alloc(3 * width * height);
    scene(capture?.time ?? 0, { data: rgb, width, height });
    applyTone(rgb, controls, read);
    if (last?.format !== format || !last.rgb.equals(rgb)) {
      const blank = planes.map(({ length }) => new Uint8Array(length));
      last = { rgb, format, stored: storePicture(blank, rgb, format) };
    }
    last.stored.forEach((bytes, plane) => {
      planes[plane]?.set(bytes);
      setLength(bytes.length, plane);
    });
  };
}
