import { withMedia, withSubdev, withVideoNode } from '@rx-v4l2/core';
import { fakeKernel, fakeMedia, fakeSubdev, fakeVideoNode, imx219, ov5640 } from '@rx-v4l2/testing';

/** A fake kernel with one device, and scopes on its first node of each kind. */
export function rig(device, options) {
  const kernel = fakeKernel([device], options);
  const subdev = (use, more) => withSubdev('/dev/v4l-subdev0', use, { kernel, ...more });
  return {
    kernel,
    subdev,
    pad: (use, more) => subdev((sensor) => use(sensor.pad(0), sensor), more),
    video: (use, more) => withVideoNode('/dev/video0', use, { kernel, ...more }),
    media: (use, more) => withMedia('/dev/media0', use, { kernel, ...more }),
    calls: (name, which) => kernel.calls.filter((call) => call.name === name && (!which || call.which === which)),
    writes: () => kernel.calls.filter(({ name, which }) => /_S_(?!CLIENT)|SETUP/.test(name) && which !== 'try'),
  };
}

export const link = (source, sourcePad, sink, sinkPad, more) => ({
  source: { entity: source, pad: sourcePad },
  sink: { entity: sink, pad: sinkPad },
  ...more,
});

export const route = (sinkPad, sinkStream, sourcePad, sourceStream, active = true) => ({
  sinkPad,
  sinkStream,
  sourcePad,
  sourceStream,
  active,
});

/** The lab's sensor bench. */
export function bench({ readOnly = false } = {}) {
  const format = { code: 'UYVY8_1X16', width: 640, height: 480, colorspace: 'srgb' };
  const router = fakeSubdev({
    name: 'bench router',
    function: 'vid-if-bridge',
    pads: [{ direction: 'sink', format }, { direction: 'sink', format }, {}],
    routes: [route(0, 0, 2, 0), route(1, 0, 2, 1)],
    events: [],
    readOnly,
  });
  return fakeMedia({
    driver: 'sensor-bench',
    model: 'sensor bench',
    entities: [router, ov5640({ readOnly }), imx219({ readOnly })],
    links: [
      link('imx219 9-0010', 0, 'bench router', 0, { immutable: true }),
      link('ov5640 9-003c', 0, 'bench router', 1, { immutable: true }),
    ],
  });
}

/** The least sensor, block and capture node, and a board of such entities in a row. */
export const sensor = (name, ...sizes) => fakeSubdev({ name, pads: [{ formats: [{ code: 'UYVY8_1X16', sizes }] }] });
export const block = (name, sink, source, more) =>
  fakeSubdev({ name, pads: [{ direction: 'sink', ...sink }, { ...source }], ...more });
export const capture = (name = 'out', more) =>
  fakeVideoNode({ name, formats: [{ code: 'UYVY' }, { code: 'RG10' }, { code: 'NV12' }], ...more });
export const chain = (...entities) =>
  fakeMedia({
    entities,
    links: entities
      .slice(1)
      .map(({ name }, i) => link(entities[i].name, entities[i].pads.length - 1, name, 0, { immutable: true })),
  });

/** vivid's output node, on its S-Video output: the formats that the contract uses. */
export const vividOutput = (more) =>
  fakeVideoNode({
    name: 'vivid-001-vid-out',
    role: 'output',
    multiPlanar: true,
    formats: ['YUYV', 'RGB3', 'YU12', ...(more?.multiPlanar === false ? [] : ['NM12', 'YM12'])].map((code) => ({
      code,
      sizes: ['720x576'],
      rates: [200],
    })),
    ...more,
  });
