import { camera } from '@rx-v4l2/core';
import { constants as c } from '@rx-v4l2/ioctl';
import { fakeKernel, fakeSubdev, fakeVideoNode } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { take } from 'rxjs';
import { mostly, patchesOf, steadyFrom } from '../../../../lab/chart-score.js';
import { bent } from '../../../../test-support/bent-kernel';
import {
  chartOf,
  framesOf,
  gainLaws,
  inVirtualTime,
  litBoard,
  LONGEST_EXPOSURE,
} from '../../../../test-support/raw-sensors';
import { pictureOf, scoreOf, stillFrom } from '../../../../test-support/raw-sensors';
import { chain } from '../../../../test-support/rigs';

const FRAME_MS = 33;

function expectTrue(frames, within) {
  const scores = frames.map((frame) => scoreOf(frame));
  expect(stillFrom(frames)).toBeLessThanOrEqual(within);
  expect(steadyFrom(scores)).toBeLessThanOrEqual(within);
  expect(scores.at(-1).grey).toBeGreaterThanOrEqual(40);
  expect(scores.at(-1).grey).toBeLessThanOrEqual(62);
}

const writesOf = (kernel) => kernel.calls.filter(({ name }) => name === 'VIDIOC_S_EXT_CTRLS').length;

describe.each(Object.keys(gainLaws))('a sensor in no table, with %s gain', (law) => {
  const kinds = [
    { delays: { exposure: 1, gain: 1 }, depth: 10, isGrey: false },
    { delays: { exposure: 2, gain: 1 }, depth: 12, isGrey: true },
    { delays: { exposure: 3, gain: 3 }, depth: 12, isGrey: false, blackLevel: 1 / 64 },
    { delays: { exposure: 3, gain: 2 }, depth: 10, isGrey: true },
  ];

  it.each(kinds)('is steady within 25 frames with %j', (kind) => {
    for (const lux of [100, 1000, 50_000]) expectTrue(framesOf(litBoard({ ...kind, law: gainLaws[law], lux }), 32), 25);
  });

  it.each([
    [3000, 100],
    [100, 3000],
    [1000, 30_000],
  ])('recovers within 25 frames when %i lux becomes %i', (before, after) => {
    const lux = (time) => (time <= 26 * FRAME_MS ? before : after);
    expectTrue(framesOf(litBoard({ ...kinds[2], law: gainLaws[law], lux }), 58).slice(26), 25);
  });

  it('reports the gain that it has learnt', () => {
    const kernel = fakeKernel([litBoard({ law: gainLaws[law], lux: 150 })]);
    const last = framesOf(kernel, 26).at(-1);
    // White at 150 lux needs this much gain to reach the level that the picture shows.
    const shown = ((scoreOf(last).grey + 16) / 116) ** 3 / 0.195;
    expect(last.sensor.gain / ((shown * 1464) / 0.15 / LONGEST_EXPOSURE)).toBeCloseTo(1, 0.6);
  });
});

it('raises the exposure before the gain, and writes both in one call', () => {
  const changes = [];
  const onChange = ({ id }) => changes.push([id, kernel.calls.length]);
  const kernel = fakeKernel([litBoard({ lux: 100, sensor: { onChange } })]);
  const settings = framesOf(kernel, 25).map(({ sensor }) => sensor);
  expect(settings.at(-1).gain).toBeGreaterThan(4);
  expect(settings.filter(({ gain }) => gain > 1).every(({ exposure }) => exposure === LONGEST_EXPOSURE)).toBe(true);
  const callsOf = (wanted) => changes.flatMap(([id, call]) => (id === wanted ? call : []));
  expect(callsOf(c.V4L2_CID_EXPOSURE).length).toBeGreaterThan(1);
  expect(callsOf(c.V4L2_CID_EXPOSURE)).toEqual(callsOf(c.V4L2_CID_ANALOGUE_GAIN));
  expect(callsOf(c.V4L2_CID_VBLANK)).toEqual([]);
});

it.each([130, 250, 600])('shortens the exposure to get between the steps of a 6 dB gain, at %i lux', (lux) => {
  const frames = framesOf(litBoard({ lux, law: { range: [0, 4], gainOf: (code) => 2 ** code } }), 50);
  expectTrue(frames, 25);
  expect(Math.abs(scoreOf(frames.at(-1)).grey - 49)).toBeLessThanOrEqual(3);
});

it('keeps the exposure within a frame where the driver would allow more, and so lower the rate', () => {
  const controls = [{ id: c.V4L2_CID_EXPOSURE, name: 'Exposure', min: 1, max: 1_000_000, default: 1000 }];
  expect(framesOf(litBoard({ lux: 100, controls }), 20).at(-1).sensor.exposure).toBe(LONGEST_EXPOSURE + 4 - 8);
});

it('gives each frame the exposure and the gain that it was taken with', () => {
  const imx219 = { name: 'imx219 1-0010', delays: { exposure: 2, gain: 1 }, electrons: Infinity };
  const law = { range: [0, 232], gainOf: (code) => 256 / (256 - code) };
  const scene = chartOf(Array(24).fill([255, 255, 255]));
  const frames = framesOf(litBoard({ ...imx219, law, scene, lux: 60 }), 10);
  expect(new Set(frames.map(({ sensor }) => sensor.exposure * sensor.gain)).size).toBeGreaterThan(2);
  for (const { planes, sensor } of frames) {
    const green = new Uint16Array(planes[0].buffer)[1] - 64;
    expect(Math.abs(green - (959 * 0.06 * sensor.exposure * sensor.gain) / 1464)).toBeLessThanOrEqual(1);
  }
});

it('undoes a digital gain that the last program left', () => {
  const controls = [
    { id: c.V4L2_CID_DIGITAL_GAIN, name: 'Digital Gain', min: 256, max: 4095, default: 256, value: 4095 },
  ];
  expectTrue(framesOf(litBoard({ lux: 50_000, controls }), 20), 15);
});

describe('does not hunt', () => {
  function writesAfter(frames, kernel, count = 110) {
    let early;
    const all = framesOf(kernel, count, {}, (_, index) => index === frames && (early = writesOf(kernel)));
    const greys = all.slice(-25).map((frame) => scoreOf(frame).grey);
    expect(Math.abs(greys.reduce((a, b) => a + b) / 25 - 51)).toBeLessThanOrEqual(11);
    return writesOf(kernel) - early;
  }

  it.each([100, 50_000])('in a steady %i lux', (lux) => {
    expect(writesAfter(25, fakeKernel([litBoard({ lux, electrons: 2000 })]))).toBe(0);
  });

  // At 33 ms a frame, 100 Hz beats every 3.3 frames and 120 Hz every 25.
  it.each([
    [100, 0.3, 150],
    [100, 0.3, 5000],
    [120, 0.3, 150],
    [120, 0.3, 5000],
    [120, 0.1, 1000],
  ])('under a lamp that flickers at %i Hz by %d of %i lux', (hertz, share, middle) => {
    const lux = (time) => middle * (1 + share * Math.sin((2 * Math.PI * hertz * time) / 1000));
    expect(writesAfter(40, fakeKernel([litBoard({ lux })]))).toBe(0);
  });

  it('in random scenes of dark and bright colours', () => {
    const colour = (max) => fc.array(fc.nat(max), { minLength: 3, maxLength: 3 });
    const strong = fc.constantFrom([255, 255, 255], [255, 100, 75], [75, 255, 75], [255, 255, 75]);
    const patches = fc.array(fc.oneof(colour(30), colour(120), strong), { minLength: 24, maxLength: 24 });
    const scenes = fc.record({ scene: patches.map(chartOf), lux: fc.constantFrom(200, 600, 4000, 50_000) });
    for (const board of fc.sample(scenes, { seed: 1, numRuns: 20 })) {
      const settings = framesOf(litBoard(board), 60).map(({ sensor }) => `${sensor.exposure} ${sensor.gain}`);
      expect(new Set(settings.slice(25)).size).toBe(1);
    }
  });

  it('when frames are lost or damaged', () => {
    const kernel = fakeKernel([litBoard({ lux: 150, delays: { exposure: 3, gain: 3 } })]);
    const lossy = bent(kernel, (name, buffer) => {
      if (name === 'VIDIOC_DQBUF' && buffer.sequence % 7 === 3) buffer.flags |= c.V4L2_BUF_FLAG_ERROR;
    });
    // With two buffers, and each handed back late, most frames find none.
    kernel.script({ name: 'VIDIOC_QBUF', latency: 50 });
    const frames = inVirtualTime(camera({}, { kernel: lossy, buffers: 2, offload: 'all' }).pipe(take(60)));
    expect(frames.filter(({ dropped }) => dropped > 0).length).toBeGreaterThan(10);
    expectTrue(
      frames.filter(({ error }) => !error),
      25,
    );
  });

  it('when frames wait in the driver for a slow subscriber', () => {
    const kernel = fakeKernel([litBoard({ lux: 20_000 })]);
    kernel.script({ name: 'VIDIOC_DQBUF', latency: 45 });
    const frames = inVirtualTime(camera({}, { kernel, offload: 'all' }).pipe(take(60)));
    expectTrue(frames, 25);
  });

  it('between two values of a coarse control', () => {
    const controls = [{ id: c.V4L2_CID_EXPOSURE, name: 'Exposure', min: 1, max: LONGEST_EXPOSURE, default: 1000 }];
    for (const lux of [500_000, 950_000])
      expect(writesAfter(25, fakeKernel([litBoard({ lux, controls })]), 70)).toBe(0);
  });
});

it('follows a light that fades', () => {
  const frames = framesOf(litBoard({ lux: (time) => 8000 * 2 ** -Math.min(time / 1500, 2) }), 130);
  expect(Math.min(...frames.slice(10).map((frame) => scoreOf(frame).grey))).toBeGreaterThan(34);
  expect(scoreOf(frames.at(-1)).grey).toBeGreaterThan(44);
});

it('stops at its limits and says so, until the light returns', () => {
  const frames = framesOf(litBoard({ lux: (time) => (time <= 40 * FRAME_MS ? 0.5 : 1000) }), 66);
  expect(frames[39].sensor).toMatchObject({ exposure: LONGEST_EXPOSURE, settled: true, limit: 'too-dark' });
  expect(frames[39].sensor.development.digitalGain).toBe(1);
  expect(stillFrom(frames.slice(0, 40))).toBeLessThanOrEqual(25);
  expect(frames.at(-1).sensor).not.toHaveProperty('limit');
  expectTrue(frames.slice(40), 25);
  const dazzled = framesOf(litBoard({ lux: 1e7 }), 20).at(-1);
  expect(dazzled.sensor).toMatchObject({ exposure: 2, gain: 1, settled: true, limit: 'too-bright' });
});

it.each([
  ['white', [243, 243, 243]],
  ['dark', [52, 52, 52]],
])('makes a blank %s wall a middling grey', (_, colour) => {
  const { grey } = scoreOf(framesOf(litBoard({ scene: chartOf(Array(24).fill(colour)) }), 25).at(-1));
  expect(Math.abs(grey - 51)).toBeLessThanOrEqual(4);
});

it.each([
  ['foliage', [40, 70, 30]],
  ['wood', [70, 45, 25]],
  ['grey', [52, 52, 52]],
])('keeps a scene of dark %s dark, beside something white', (_, colour) => {
  for (const lux of [300, 50_000]) expectTrue(framesOf(litBoard({ lux, scene: chartOf(mostly(colour)) }), 32), 25);
});

// The window is 100 times as bright as the room. Exposed for the window, the room would be at 23 of 255.
it.each([
  [2, 52],
  [4, 68],
  [6, 75],
])('lets a window of %i patches in 24 clip, and shows the room at %i or more', (count, least) => {
  const patches = Array.from({ length: 24 }, (_, index) => Array(3).fill(index < count ? 255 : 25));
  for (const lux of [3000, 200_000]) {
    const frames = framesOf(litBoard({ lux, scene: chartOf(patches), electrons: Infinity }), 45);
    expect(stillFrom(frames)).toBeLessThanOrEqual(25);
    expect(patchesOf(pictureOf(frames.at(-1)))[21][1]).toBeGreaterThanOrEqual(least);
  }
});

it('does not burn out a lit subject in the middle of a black view', () => {
  const subject = [8, 9, 14, 15];
  const patches = Array.from({ length: 24 }, (_, index) => Array(3).fill(subject.includes(index) ? 200 : 0));
  const frames = framesOf(litBoard({ lux: 3000, scene: chartOf(patches), electrons: Infinity }), 30);
  const [, green] = patchesOf(pictureOf(frames.at(-1)))[8];
  expect(green).toBeGreaterThan(150);
  expect(green).toBeLessThan(245);
});

it.each([-2, -1, 1, 2])('exposes %i stops from the usual with exposureBias', (exposureBias) => {
  const [usual, biased] = [{}, { exposureBias }].map((request) => framesOf(litBoard({ lux: 8000 }), 30, request));
  expect(stillFrom(biased)).toBeLessThanOrEqual(20);
  expect(Math.abs(Math.log2(biased.at(-1).sensor.exposure / usual.at(-1).sensor.exposure) - exposureBias)).toBeLessThan(
    0.3,
  );
});

describe.each([1, 2.2])('behind an ISP with a gamma of %d', (gamma) => {
  function board(lux) {
    const [sensor] = litBoard().entities;
    const isp = fakeSubdev({
      name: 'isp',
      function: 'proc-video-isp',
      pads: [{ direction: 'sink' }, { converts: true, formats: [{ code: 'YUYV8_2X8' }] }],
    });
    const seen = [];
    const paint = ([plane], { width }, _, __, { control }) => {
      seen.push((control(sensor.name, c.V4L2_CID_EXPOSURE) * control(sensor.name, c.V4L2_CID_ANALOGUE_GAIN)) / 16);
      const light = ((seen.at(-2) ?? seen[0]) * lux) / 1464e3;
      for (let at = 0; at < plane.length; at++) {
        const shade = 0.05 + (0.3 * ((at >> 1) % width)) / width;
        plane[at] = at % 2 ? 128 : 16 + 219 * Math.min(shade * light, 1) ** (1 / gamma);
      }
    };
    return chain(sensor, isp, fakeVideoNode({ name: 'out', formats: [{ code: 'YUYV' }], paint }));
  }

  it.each([300, 2000, 50_000])('finds the exposure for %i lux, and does not develop', (lux) => {
    const frames = framesOf(board(lux), 45);
    expect(stillFrom(frames)).toBeLessThanOrEqual(30);
    expect(frames.at(-1).sensor).not.toHaveProperty('development');
    expect(Math.abs(scoreOf(frames.at(-1)).grey - 62)).toBeLessThanOrEqual(12);
  });
});
