// Small boards with a lit raw sensor of any kind, and ways to watch them in virtual time.
import { camera } from '@rx-v4l2/core';
import { constants as c } from '@rx-v4l2/ioctl';
import { toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeMedia, fakeSubdev, fakeVideoNode } from '@rx-v4l2/testing';
import { of, take, tap } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { CHECKER, score } from '../lab/chart-score.js';
import { paintLit } from '../packages/testing/src/light/lit-sensor';
import { chartOf, colourChart } from '../packages/testing/src/light/scene';
import { cameraModule2 } from '../packages/testing/src/ready-made/camera-modules';
import { flips, integer } from '../packages/testing/src/ready-made/controls';
import { one } from './observe';
import { link } from './rigs';

export { chartOf };

export const gainLaws = {
  linear: { range: [16, 248], gainOf: (code) => code / 16 },
  reciprocal: { range: [0, 978], gainOf: (code) => 1024 / (1024 - code) },
  decibel: { range: [0, 240], gainOf: (code) => 10 ** ((0.3 * code) / 20) },
};

export const LONGEST_EXPOSURE = 1700;
const HEIGHT = 64;

const overTime = (value) => (typeof value === 'function' ? value : () => value);

/** A sensor of 96x64 pixels that sees as an imx219 does. `sensor` and `node` override what is declared. */
export function litBoard(options = {}) {
  const { name = 'acme1 1-0010', law = gainLaws.linear, depth = 10, isGrey = false, sharpAt } = options;
  const { delays = { exposure: 2, gain: 2 }, blackLevel = 1 / 16, electrons = 5000, isUpsideDown = false } = options;
  const { scene = colourChart, lux = 1000, kelvin = 4600, size = `96x${HEIGHT}`, controls = [] } = options;
  const lens = sharpAt && { name: 'lens', sharpAt: overTime(sharpAt) };
  const lit = { ...cameraModule2().lit, name, depth, blackLevel, delays, electrons, isUpsideDown, lens, ...law };
  const height = Number(size.split('x')[1]);
  const usual = [
    integer(c.V4L2_CID_EXPOSURE, 'Exposure', [2, LONGEST_EXPOSURE, 1000]),
    integer(c.V4L2_CID_ANALOGUE_GAIN, 'Analogue Gain', [...law.range, law.range[0]]),
    integer(c.V4L2_CID_DIGITAL_GAIN, 'Digital Gain', [256, 4095, 256]),
    integer(c.V4L2_CID_VBLANK, 'Vertical Blanking', [8, 60_000, LONGEST_EXPOSURE + 4 - height]),
    ...flips(),
  ];
  const sensor = fakeSubdev({
    name,
    pads: [{ formats: [{ code: `${isGrey ? 'Y' : 'SRGGB'}${depth}_1X${depth}`, sizes: [size] }] }],
    controls: [...usual.filter(({ id }) => !controls.some((other) => other.id === id)), ...controls],
    ...options.sensor,
  });
  const paint = paintLit(lit, { scene, lux: overTime(lux), kelvin: overTime(kelvin) });
  const node = (own) =>
    fakeVideoNode({
      name: own,
      formats: [{ code: isGrey ? `Y${depth} ` : `RG${depth}`, sizes: [size] }],
      paint,
      ...options.node,
    });
  const focus = integer(c.V4L2_CID_FOCUS_ABSOLUTE, 'Focus, Absolute', [0, 1023, 100]);
  const nodes = options.nodes ?? ['out'];
  return fakeMedia({
    entities: [
      sensor,
      ...nodes.map(node),
      ...(lens ? [fakeSubdev({ name: 'lens', function: 'lens', pads: [], controls: [focus] })] : []),
    ],
    links: nodes.map((own) => link(name, 0, own, 0, { immutable: true })),
  });
}

/** All that an Observable emits in virtual time. It must complete. */
export function inVirtualTime(source) {
  const values = [];
  let end;
  new TestScheduler(() => undefined).run(() => {
    source.subscribe({
      next: (value) => values.push(value),
      error: (error) => (end = { error }),
      complete: () => (end = {}),
    });
  });
  if (!end) throw new Error('It did not end');
  if ('error' in end) throw end.error;
  return values;
}

/** The first frames of a device or a kernel. `each` is called with each frame and its index. */
export function framesOf(device, count, request = {}, each = () => undefined) {
  const kernel = 'ioctl' in device ? device : fakeKernel([device]);
  let index = 0;
  return inVirtualTime(
    camera(request, { kernel }).pipe(
      take(count),
      tap((frame) => each(frame, index++)),
    ),
  );
}

export const pictureOf = (frame) => one(of(frame).pipe(toRgba()));

/** The chart's score reads one pixel of each patch, so the middle of each is averaged first, to take out the noise. */
export function scoreOf(frame, patches) {
  const { data, width, height } = pictureOf(frame);
  const reach = Math.floor(Math.min(width / 6, height / 4, 24) / 3);
  const means = new Uint8Array(4 * CHECKER.length);
  for (let at = 0; at < means.length; at++) {
    const x = Math.floor((((at >> 2) % 6) + 0.5) * (width / 6));
    const y = Math.floor((Math.floor(at / 24) + 0.5) * (height / 4));
    let sum = 0;
    for (let down = -reach; down < reach; down++)
      for (let across = -reach; across < reach; across++) sum += data[4 * ((y + down) * width + x + across) + (at % 4)];
    means[at] = Math.round(sum / (2 * reach) ** 2);
  }
  return score({ data: means, width: 6, height: 4 }, patches);
}

/** The index of the first frame from which the sensor's settings stay as they end, and it says that it has settled. */
export function stillFrom(frames) {
  const { exposure, gain, focus } = frames.at(-1).sensor;
  const differs = ({ sensor }) =>
    !sensor.settled || sensor.exposure !== exposure || sensor.gain !== gain || sensor.focus !== focus;
  return frames.findLastIndex(differs) + 1;
}
