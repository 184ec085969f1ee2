import { usbWebcam } from '@rx-v4l2/testing';
import { like, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';

/** A webcam that takes 2 ms to try a format and 3 ms to set one. `rules` script more of its behaviour. */
export function slowWebcam(...rules) {
  const webcam = rig(usbWebcam());
  for (const rule of [{ name: 'VIDIOC_TRY_FMT', latency: 2 }, { name: 'VIDIOC_S_FMT', latency: 3 }, ...rules])
    webcam.kernel.script(rule);
  return webcam;
}

const yuyv = (width, height, more) => ({ code: 'YUYV', width, height, ...more });

/** Values for marble diagrams: formats to ask for, and the answers. The webcam cannot give `x`. */
export const asked = {
  a: yuyv(1280, 720),
  b: yuyv(320, 240),
  x: yuyv(999, 720, { constraints: { width: { exact: 999 } } }),
};
export const got = { a: like({ width: 1280 }), b: like({ width: 320 }) };

export const widthOf = ({ video }) => one(video((camera) => camera.getFormat())).width;
