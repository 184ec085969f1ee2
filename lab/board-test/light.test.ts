// Scores the pictures of a board whose sensor sees the colour chart.
import './support/runner';
import { writeFileSync } from 'node:fs';
import { camera, cameras, withCamera } from '@rx-v4l2/core';
import { photo, readableFormats, settled, toRgba } from '@rx-v4l2/picture';
import { first, from, of, skipWhile, take, takeWhile, tap } from 'rxjs';
import sharp from 'sharp';
import { all, last, one } from '../../test-support/observe';
import { expectSimdDevelopsAlike } from '../../test-support/pictures';
import { CHECKER, light, mostly, score, show, steadyFrom } from '../chart.mjs';
import { board, shell } from './support/board';

const isSweep = process.env.LAB_SWEEP === '1';
// The guest is slow, and a frame that it misses would not be counted.
const SMALL = { width: 640, height: 480 };
const setRate = (fps) => writeFileSync('/sys/module/lab/parameters/fps', String(fps));

let media;
let sensor;
beforeAll(async () => {
  const [{ path, name }] = await all(cameras());
  media = `media-ctl -d ${path}`;
  sensor = shell(`${media} -e '${name}'`).trim();
  setRate(5);
});

/** A stream ends for its subscriber before it has stopped. Whatever reads the graph waits for that. */
const streamHasStopped = () => last(withCamera(undefined, (opened) => opened.topology()));

function expectTrue(scored, isOneColour = false) {
  const { grey, cast, error } = scored;
  const isTrue = grey >= 40 && grey <= 62 && cast <= (isOneColour ? 8 : 4) && error <= (isOneColour ? 12 : 8);
  expect([show(scored), isTrue]).toEqual([show(scored), true]);
}

const scoreOf = (frame, patches) => score(one(of(frame).pipe(toRgba())), patches);

async function decoded(file) {
  const { data, info } = await sharp(file).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

const colours = { grass: [87, 108, 67], red: [175, 54, 60], blue: [56, 61, 150], wood: [160, 110, 60] };
const everyScene = [2900, 4600, 5800].flatMap((kelvin) => [
  ...[100, 1000, 50_000].map((lux) => [lux, kelvin]),
  ...Object.keys(colours).map((colour) => [1000, kelvin, colour]),
]);
const someScenes = [
  [100, 2900],
  [50_000, 5800],
  [1000, 4600, 'wood'],
];

for (const [lux, kelvin, colour] of isSweep ? everyScene : someScenes) {
  const scene = `${colour ? `mostly ${colour}` : 'the chart'} at ${lux} lux and ${kelvin} K`;
  it(`is steady and true within 15 frames, for ${scene}`, async () => {
    const patches = colour ? mostly(colours[colour]) : CHECKER;
    light(lux, kelvin, patches);
    // On a busy host frames queue up, and each step then takes longer to be confirmed than to show.
    const isEnough = (frame, index) => (index >= 19 && frame.sensor.settled) || index >= 60;
    const frames = await all(camera(SMALL).pipe(takeWhile((frame, index) => !isEnough(frame, index), true)));
    // A damaged frame has no picture to score, but it counts as one of the 15.
    const whole = frames.filter((frame) => !frame.error);
    const scores = whole.map((frame) => scoreOf(frame, patches));
    const steadyAt = frames.indexOf(whole[steadyFrom(scores)]);
    const settledAt = frames.findLastIndex((frame) => !frame.sensor.settled) + 1;
    console.log(`${board}, ${scene}: steady from ${steadyAt}, settled at ${settledAt}, ${show(scores.at(-1))}`);
    expect(steadyAt).toBeLessThanOrEqual(15);
    expect(frames.at(-1).sensor).toMatchObject({ settled: true, rotation: board === 'am62' ? 0 : 180 });
    expectTrue(scores.at(-1), Boolean(colour));
  });
}

it('takes a true photo of exactly the size that is asked for', async () => {
  light(500, 2900);
  const { data } = await last(photo({ width: 1280, height: 900 }));
  writeFileSync(`${process.env.LAB_OUT}/${board}.jpg`, data);
  const picture = await decoded(data);
  expect([picture.width, picture.height]).toEqual([1280, 900]);
  expectTrue(score(picture));
});

it('leaves the exposure to another program that sets it', async () => {
  light(1000, 4600);
  let isFirst = true;
  const frames = camera(SMALL).pipe(
    settled(),
    tap(() => {
      if (isFirst) shell(`v4l2-ctl -d ${sensor} -c exposure=300`);
      isFirst = false;
    }),
    take(16),
  );
  expect((await last(frames)).sensor).toMatchObject({ exposure: 300, notAutomatic: { exposure: 'taken-over' } });
  expect(shell(`v4l2-ctl -d ${sensor} -C exposure`)).toBe('exposure: 300\n');
});

if (board === 'am62') {
  // When this receiver runs out of buffers, it marks the next frame as damaged.
  it('keeps its exposure, and gives only true pictures, after the program has fallen behind', async () => {
    light(100, 2900);
    let isFirst = true;
    const fallingBehind = camera(SMALL).pipe(
      skipWhile((frame) => !frame.sensor.settled),
      tap(() => {
        if (isFirst) shell('sleep 3');
        isFirst = false;
      }),
      take(12),
    );
    const frames = await all(fallingBehind);
    const damaged = frames.filter((frame) => frame.error);
    expect(damaged.length).toBeGreaterThan(0);
    const { exposure, gain } = frames[0].sensor;
    for (const { sensor } of frames) expect(sensor).toMatchObject({ exposure, gain, settled: true });
    const pictures = await all(from(frames).pipe(toRgba()));
    expect(pictures).toHaveLength(frames.length - damaged.length);
    for (const picture of pictures) expectTrue(score(picture));
  });
}

if (board === 'rpi5') {
  it('develops the same with SIMD as without, on ARM', () => expectSimdDevelopsAlike(readableFormats, 1));

  it('develops samples that the receiver has widened to 16 bits', async () => {
    const frame = await last(camera({ ...SMALL, code: { exact: 'RG16' }, automatic: true }).pipe(settled(), first()));
    expectTrue(scoreOf(frame));
  });

  it("saves a true photo from the command, after libcamera's links and flips were left on", async () => {
    light(20_000, 5800);
    const links = [
      '"csi2":1 -> "rp1-cfe-csi2-ch0":0 [0]',
      '"csi2":1 -> "pisp-fe":0 [1]',
      '"rp1-cfe-fe-config":0 -> "pisp-fe":1 [1]',
      '"pisp-fe":2 -> "rp1-cfe-fe-image0":0 [1]',
      '"pisp-fe":4 -> "rp1-cfe-fe-stats":0 [1]',
    ];
    await streamHasStopped();
    shell(
      `${media} -l '${links.join(',')}'`,
      `v4l2-ctl -d ${sensor} -c horizontal_flip=1,vertical_flip=1`,
      `node packages/cli/bin/rx-v4l2.js capture --size 600x450 --fit -o /run/photo.png`,
    );
    const picture = await decoded('/run/photo.png');
    expect([picture.width, picture.height]).toEqual([600, 450]);
    expectTrue(score(picture));
  });
}
