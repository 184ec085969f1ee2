import { fakeVideoNode } from '@rx-v4l2/testing';
import { from } from 'rxjs';
import { now } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';

/** The frames of a fake camera that sends these bytes, one entry a frame. */
export function framesOfClip(code, clip) {
  const node = fakeVideoNode({
    formats: [{ code, sizes: ['128x96'] }],
    clock: from(clip),
    paint: ([plane], _, sequence, setLength) => {
      plane.set(clip[sequence]);
      setLength(clip[sequence].length);
    },
  });
  return now(rig(node).video((video) => video.frames({ buffers: 32 })));
}
