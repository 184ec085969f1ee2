import { readFileSync } from 'node:fs';
import { applyPlan, negotiate, planPipeline, withMedia, withSubdev } from '@rx-v4l2/core';
import {
  fakeKernel,
  fakeMedia,
  fakeSubdev,
  fakeVideoNode,
  imx219,
  loadDevices,
  parseDevices,
  recordSnapshot,
  usbWebcam,
  vimc,
} from '@rx-v4l2/testing';
import Ajv from 'ajv/dist/2020';
import fc from 'fast-check';
import { first, of } from 'rxjs';
import { exactly, last, like, one, per, thrown } from '../../../test-support/observe';
import { requests, trueReasons } from '../../../test-support/random';
import { bench, link, rig } from '../../../test-support/rigs';
import { survey, surveyMedia } from '../../../test-support/survey';
import { manglings } from './manglings';

const fixture = (name) => `${__dirname}/fixtures/${name}.v1.snapshot.json`;
const record = (device, path = '/dev/media0') => last(recordSnapshot(path, { kernel: fakeKernel([device]) }));
const replay = async (device, path) => rig(parseDevices(await record(device, path))[0]);
const validate = new Ajv({ strict: false }).compile(
  JSON.parse(readFileSync(`${__dirname}/../snapshot.schema.json`, 'utf8')),
);

it('opens version 2, as recorded from a real HDMI receiver, and plans for its signal', () => {
  const { media } = rig(loadDevices(`${__dirname}/fixtures/rpi4-hdmi.v2.snapshot.json`)[0]);
  const { result } = one(media((device) => planPipeline(device, { to: 'unicam-image' }).pipe(applyPlan(device))));
  expect(result).toMatchObject({ code: 'UYVY', width: 1280, height: 720 });
});

describe('version 1, as recorded from real drivers', () => {
  it('opens vimc whole', async () => {
    expect(await surveyMedia('/dev/media0', fakeKernel(loadDevices(fixture('vimc'))))).toEqual(
      await surveyMedia('/dev/media0', fakeKernel([vimc()])),
    );
  });

  it('opens the sensor bench whole, and negotiates on it', async () => {
    const kernel = fakeKernel(loadDevices(fixture('sensor-bench')));
    expect((await surveyMedia('/dev/media3', kernel)).nodes).toEqual(
      (await surveyMedia('/dev/media0', fakeKernel([bench()]))).nodes,
    );
    const constraints = { code: 'SBGGR8_1X8', width: 1300, frameRate: 15 };
    const result = { code: 'SBGGR8_1X8', width: 1280, colorspace: 'srgb', interval: per(15) };
    expect(
      one(withSubdev('/dev/v4l-subdev9', (sensor) => negotiate(sensor.pad(0), constraints), { kernel })),
    ).toMatchObject(result);
    const request = { from: 'ov5640 9-003c', to: { entity: 'bench router', pad: 2, stream: 0 }, constraints };
    expect(
      one(withMedia('/dev/media3', (media) => planPipeline(media, request).pipe(applyPlan(media)), { kernel })).result,
    ).toMatchObject(result);
  });

  it('gives the plans that the device gives, at sizes that were never recorded', () => {
    const [replayed, real] = [rig(loadDevices(fixture('vimc'))[0], { log: false }), rig(vimc(), { log: false })];
    for (const request of requests(40).filter((one) => trueReasons(one).length === 0)) {
      const [a, b] = [replayed, real].map(({ media }) =>
        one(media((device) => planPipeline(device, request).pipe(first()))),
      );
      expect(a).toEqual(b);
    }
  });

  it('meets the published schema', () => {
    const json = JSON.parse(readFileSync(fixture('vimc'), 'utf8'));
    expect([validate(json), validate({ ...json, device: { ...json.device, links: [{}] } })]).toEqual([true, false]);
  });
});

describe('recording', () => {
  it.each([
    ['vimc', vimc()],
    ['the bench', bench()],
    ['a webcam', usbWebcam()],
  ])('changes nothing on %s, and replays it exactly', async (_, device) => {
    const board = rig(device);
    const text = await last(recordSnapshot('/dev/media0', { kernel: board.kernel }));
    expect([board.writes(), board.kernel.descriptors, validate(JSON.parse(text))]).toEqual([[], 0, true]);
    expect(await surveyMedia('/dev/media0', fakeKernel(parseDevices(text)))).toEqual(
      await surveyMedia('/dev/media0', board.kernel),
    );
  });

  it('keeps odd values, and the difference between an empty list and none', async () => {
    const rates = [
      { type: 'discrete', numerator: 0, denominator: 0 },
      { type: 'stepwise', min: per(60), max: per(1), step: per(60) },
    ];
    const node = fakeVideoNode({
      name: 'caméra \x1b[2J',
      formats: [{ code: 0, sizes: [] }, { code: 'Y16 ' }, { code: 'YUYV', sizes: ['2x2', '2x2'], rates }],
      controls: [{ id: 1, name: 'Wide', type: 'integer64', max: '9223372036854775807', value: '9223372036854775806' }],
    });
    const text = await record(node, '/dev/video0');
    expect(text).toMatch(/^[\n -~]+$/);
    expect(await survey('/dev/video0', 'video', fakeKernel(parseDevices(text)))).toEqual(
      await survey('/dev/video0', 'video', fakeKernel([node])),
    );
  });

  it('learns conversions, scaling and rounding well enough to plan', async () => {
    const isp = fakeSubdev({
      name: 'isp',
      pads: [
        { direction: 'sink', formats: [{ code: 'SRGGB10_1X10' }, { code: 'SRGGB8_1X8' }] },
        {
          converts: true,
          scales: true,
          align: 16,
          formats: ({ sink }) => [{ code: sink.code }, { code: sink.code === 'SRGGB8_1X8' ? 'Y8_1X8' : 'UYVY8_1X16' }],
        },
      ],
    });
    const device = fakeMedia({
      entities: [
        imx219({ name: 'cam' }),
        isp,
        fakeVideoNode({ name: 'out', formats: [{ code: 'UYVY' }, { code: 'GREY' }] }),
      ],
      links: [link('cam', 0, 'isp', 0), link('isp', 1, 'out', 0)],
    });
    const plan = one(
      (await replay(device)).media((media) =>
        planPipeline(media, { to: 'out', constraints: { code: { exact: 'GREY' }, width: 1000, height: 500 } }).pipe(
          first(),
        ),
      ),
    );
    expect(plan.result).toMatchObject({ code: 'GREY', width: 992, height: 496, planes: [{ bytesPerLine: 992 }] });
    expect(one(rig(device).media((media) => of(plan).pipe(applyPlan(media)))).result).toEqual(like({ width: 992 }));
  });

  it('replays a swapped answer', async () => {
    const grabber = fakeVideoNode({
      formats: [
        { code: 'MJPG', sizes: ['1920x1080'] },
        { code: 'NV12', sizes: ['3840x2160'] },
      ],
      adjust: () => ({ code: 'NV12', width: 3840, height: 2160 }),
    });
    const { video } = await replay(grabber, '/dev/video0');
    expect(thrown(() => one(video((node) => negotiate(node, exactly(1920, 1080))))).constraint).toBe('width');
  });
});

describe('reading', () => {
  const text = readFileSync(fixture('sensor-bench'), 'utf8');
  const essence = (input) => JSON.stringify(parseDevices(input));
  const edited = (edit) => {
    const json = JSON.parse(text);
    edit(json);
    return JSON.stringify(json);
  };

  it.each(Object.entries(manglings))('is the same with %s', (_, mangle) => {
    expect(essence(mangle(text))).toBe(essence(text));
  });

  it.each([
    [(json) => (json.version = 4), 'version', 'Upgrade rx-v4l2'],
    [(json) => delete json.format, 'format', 'no snapshot'],
    [(json) => (json.device.entities[1].pads[0].direction = 'up'), 'device.entities[1].pads[0].direction', 'damaged'],
    [
      (json) => (json.device.entities[1].pads[0].streams[0].format.width = -1),
      'device.entities[1].pads[0].streams[0].format.width',
      'damaged',
    ],
    [
      (json) => (json.device.entities[1].pads[0].streams[0].formats[0].code = 'UYVV'),
      'device.entities[1].pads[0].streams[0].formats[0].code',
      'Expected a code',
    ],
    [(json) => json.device.entities.pop(), 'device.links[1].source', 'No entity'],
  ])('names the field of fault %#', (edit, field, message) => {
    expect(thrown(() => parseDevices(edited(edit)))).toMatchObject({
      name: 'LoadError',
      field,
      message: expect.stringContaining(message),
    });
  });

  it('names the line of bad JSON, and of text in a code page', () => {
    const withLine = (replacement) => text.split('\n').toSpliced(20, 1, replacement).join('\n');
    expect(thrown(() => parseDevices(withLine('...'))).line).toBe(21);
    expect(thrown(() => parseDevices(Buffer.from(withLine('"é": 1,'), 'latin1')))).toMatchObject({
      line: 21,
      message: expect.stringContaining('Save the file as UTF-8'),
    });
  });

  it('stops at the first of millions of faults', () => {
    const flood = text.replace('"entities": [', `"entities": [${'{},'.repeat(5_000_000)}`);
    expect(thrown(() => parseDevices(flood)).field).toBe('device.entities[0].type');
  });

  it('never opens one that is cut short', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: text.length - 2 }), (length) => {
        expect(thrown(() => parseDevices(text.slice(0, length)))).toMatchObject({
          name: 'LoadError',
          line: expect.any(Number),
        });
      }),
      { seed: 4 },
    );
  });
});

it('lets a pad go slower than its only listed rate, if it was recorded doing so', () => {
  const board = rig(loadDevices('packages/testing/test/fixtures/boards/imx8mm-mt9m114.snapshot.json')[0]);
  const rateFor = (rate) => one(board.media((media) => media.pad('mt9m114 ifp 1-0048', 1).setFrameInterval(per(rate))));
  expect([200, 15, 30].map(rateFor)).toEqual([120, 15, 30].map((rate) => per(rate)));
});
