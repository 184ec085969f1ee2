import { checkPipeline, planPipeline } from '@rx-v4l2/core';
import { parseDevices, recordSnapshot } from '@rx-v4l2/testing';
import { lastValueFrom } from 'rxjs';
import { errorOf, like, one, thrown } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';
import { codecTopology, NODE, pipeline, SENSOR, SUBDEV, topology } from './dump-samples';

const load = (text) => rig(parseDevices(text)[0]);
const topologyOf = (text) => one(load(text).media((media) => media.inspect()));
const findingsOf = (text, options) => one(load(text).media((media) => checkPipeline(media, options)));
const recorded = (text) => lastValueFrom(recordSnapshot('/dev/media0', { kernel: load(text).kernel }));

it('gives both ends of a codec one node, in a dump and in its snapshot', async () => {
  for (const text of [codecTopology, await recorded(codecTopology)]) {
    expect(topologyOf(text).entities.map(({ type, path }) => [type, path])).toEqual([
      ['video', '/dev/video3'],
      ['subdev', undefined],
      ['video', '/dev/video3'],
    ]);
    expect(load(text).kernel.nodes()).toHaveLength(2);
  }
});

it('still refuses two capture entities with one node', () => {
  const twins = ['a', 'b'].map((name) => [name, NODE, 'video0', 'Sink']);
  expect(thrown(() => parseDevices(topology(twins, []))).message).toContain('/dev/video0');
});

it('reads the entities of digital television', () => {
  const entities = [
    ['front', 'Node subtype DVB FE', 'dvb/adapter0/frontend0', 'Source'],
    ['split', 'Node subtype DVB DEMUX', 'dvb/adapter0/demux0', 'Sink'],
  ];
  expect(topologyOf(topology(entities, [['front', 0, 'split', 0]])).entities).toMatchObject([
    { type: 'other', function: 'dtv-demod' },
    { type: 'other', function: 'ts-demux' },
  ]);
});

it('keeps a link out of a sink pad, in a dump and in its snapshot', async () => {
  const entities = ['a', 'b'].map((name, index) => [name, SUBDEV, `v4l-subdev${index}`, 'Sink']);
  const text = topology(entities, [['a', 0, 'b', 0, '']]);
  for (const input of [text, await recorded(text)])
    expect(topologyOf(input).links).toEqual([like({ source: { entity: 'a', pad: 0 }, sink: { entity: 'b', pad: 0 } })]);
});

it('knows a sub-device that prints as a node', () => {
  const text = pipeline(undefined, undefined, undefined, NODE);
  expect(topologyOf(text)).toEqual(topologyOf(pipeline()));
  expect(topologyOf(text.replace(/.*v4l-subdev1\n/, '')).entities[1].type).toBe('subdev');
});

it("keeps the name of a vendor's bus code", () => {
  expect(parseDevices(pipeline('ACME12_1X12/64x48'))[0].codeNames).toEqual({ '0xff01': 'ACME12_1X12' });
});

describe('the first style of media-ctl, which prints a link only at its source', () => {
  const text = `Found 3 entities
Device topology
- entity 1: cam (1 pad, 1 link)
            type V4L2 subdev subtype Unknown
            device node name /dev/subdev0
	pad0: Output [unknown 0x0]
		-> 'out':pad0 [ACTIVE]
- entity 2: out (1 pad, 0 link)
            type Node subtype V4L
	pad0: Input
- entity 3: spare (0 pad, 0 link)
            type V4L2 subdev subtype Unknown
`;

  it('is read', () => {
    const { entities, links } = topologyOf(text);
    expect(entities[0].pads[0].streams[0].format).toMatchObject({ code: '0x0000', width: 0 });
    expect(links).toEqual([like({ sink: { entity: 'out', pad: 0 }, enabled: true })]);
  });

  it.each([
    [text.split('- entity 3')[0], 'found 3 entities'],
    [text.replace("'out'", "'gone'"), 'not in the dump'],
    [text.replace('spare', 'out'), 'does not show the same link'],
  ])('is refused if it is not whole or not clear: %#', (damaged, message) => {
    expect(thrown(() => parseDevices(damaged)).message).toContain(message);
  });
});

describe('checking and planning on a dump', () => {
  it('takes a receiver whose input has no link as the source', () => {
    const text = topology(
      [
        ['hdmi', SUBDEV, 'v4l-subdev0', 'Sink', 'Source RGB888_1X24/64x48'],
        ['out', NODE, 'video0', 'Sink'],
      ],
      [['hdmi', 1, 'out', 0]],
    );
    expect(findingsOf(text, { to: 'out' }).map(({ problem }) => problem)).toEqual(['unknown-format']);
  });

  it("does not take a sensor's flip for a conversion", () => {
    const text = topology(
      [
        ['cam', SENSOR, 'v4l-subdev0', 'Sink SRGGB8_1X8/128x96', 'Source SBGGR8_1X8/64x48'],
        ['out', NODE, 'video0', 'Sink'],
      ],
      [['cam', 1, 'out', 0]],
    ).replace('subdev0\n', 'subdev0\nroutes:\n0/0 -> 1/0 [ACTIVE]\n');
    expect(findingsOf(text).map(({ problem }) => problem)).toEqual(['unknown-format']);
  });

  it('reports links without formats only on request', () => {
    const text = pipeline('UYVY8_1X16/64x48', '');
    expect(findingsOf(text)).toEqual([]);
    expect(findingsOf(text, { reportSkipped: true }).map(({ severity, sink }) => [severity, sink?.entity])).toEqual([
      ['unknown', 'bridge'],
      ['unknown', 'out'],
      ['unknown', undefined],
    ]);
  });

  it.each([
    ['a block', pipeline('UYVY8_1X16/64x48', '', 'UYVY8_1X16/0x0')],
    ['the sensor', pipeline('UYVY8_1X16/0x0')],
  ])('makes no plan if %s has a size of 0x0', (_, text) => {
    expect(errorOf(load(text).media((media) => planPipeline(media, { to: 'out' }))).name).toBe('OverconstrainedError');
  });
});
