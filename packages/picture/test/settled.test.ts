import { execFileSync } from 'node:child_process';
import { camera } from '@rx-v4l2/core';
import { settled, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import jpeg from 'jpeg-js';
import { first, from, interval, map, of, range, take } from 'rxjs';
import { all, errorOf, now } from '../../../test-support/observe';
import { frameOf } from '../../../test-support/pictures';
import { inVirtualTime, litBoard, scoreOf } from '../../../test-support/raw-sensors';

/** Stripes around a colour. Their `contrast` stands for the focus. */
function stripes([red, green, blue], contrast = 20, channels = 3) {
  const stripe = (at) => (Math.floor(at / channels / 4) % 2 ? contrast : -contrast);
  return Uint8ClampedArray.from(
    { length: 32 * 16 * channels },
    (_, at) => [red, green, blue, 0][at % channels] + stripe(at),
  );
}

const format = { code: 'RGB3', width: 32, height: 16 };
const film = (count, draw, period = 33) =>
  Array.from({ length: count }, (_, sequence) =>
    frameOf(format, [new Uint8Array(draw(sequence))], { sequence, timestamp: sequence * period }),
  );
const passed = (frames) => now(from(frames).pipe(settled())).map(({ sequence }) => sequence);
const grey = (level) => [level, level, level];
const until20 = (sequence) => Math.min(sequence, 20);

it('passes a steady camera from its sixth frame, and every frame after that', () => {
  const frames = film(9, (sequence) => stripes(grey(sequence < 7 ? 120 : 10 * sequence)));
  expect(passed(frames)).toEqual([5, 6, 7, 8]);
});

it.each([
  ['brightness', (sequence) => stripes(grey(40 + 4 * until20(sequence)))],
  ['brightness that moves in steps', (sequence) => stripes(grey(40 + 20 * Math.floor(until20(sequence) / 4)))],
  ['colour', (sequence) => stripes([60 + 4 * until20(sequence), 120, 200 - 4 * until20(sequence)])],
  ['focus', (sequence) => stripes(grey(120), 5 * 1.13 ** until20(sequence))],
])('waits for the %s', (_, draw) => {
  expect(passed(film(40, draw))[0]).toBe(25);
});

it.each([0, 255])('does not take a picture that is all %i for steady', (level) => {
  expect(passed(film(40, (sequence) => (sequence < 20 ? stripes(grey(level), 0) : stripes(grey(120)))))[0]).toBe(25);
});

it.each([
  ['three seconds', 20, 150],
  ['30 frames', 500, 30],
])('gives up after %s, when that is later', (_, period, firstPassed) => {
  expect(passed(film(160, () => stripes(grey(0), 0), period))[0]).toBe(firstPassed);
});

it("waits for a lens's search although a slow camera's three seconds are over, but not for ever", () => {
  const sensor = { focus: 0, settled: false, notAutomatic: {}, rotation: 0 };
  expect(passed(film(70, () => stripes(grey(120)), 500).map((frame) => ({ ...frame, sensor })))[0]).toBe(60);
});

it('gives up on a driver whose timestamps stand still', () => {
  const frames = film(100, () => stripes(grey(0), 0), 0);
  const [frame] = inVirtualTime(
    interval(50).pipe(
      map((index) => frames[index]),
      settled(),
      first(),
    ),
  );
  expect(frame.sequence).toBe(60);
});

it('drops damaged frames, and waits out a format that it cannot read', () => {
  const frames = film(12, () => stripes(grey(120))).map((frame) => ({ ...frame, error: frame.sequence === 2 }));
  frames[3] = { ...frames[3], planes: [new Uint8Array(4)] };
  expect(passed(frames)[0]).toBe(7);
  const h264 = film(100, () => [1]).map((frame) => ({ ...frame, format: { ...format, code: 'H264' } }));
  expect(passed(h264)[0]).toBe(91);
  expect(errorOf(of(3).pipe(settled())).message).toContain('Expected a frame');
});

describe('with JPEG frames', () => {
  const jpegOf = (sequence) =>
    jpeg.encode({ width: 32, height: 16, data: stripes(grey(40 + 10 * Math.min(sequence, 8)), 20, 4) }, 90).data;

  it('loses none that came while it was decoding', async () => {
    const frames = film(17, jpegOf).map((frame) => ({ ...frame, format: { ...format, code: 'MJPG' } }));
    expect((await all(from(frames).pipe(settled()))).map(({ sequence }) => sequence)).toEqual([13, 14, 15, 16]);
  });

  it('waits its time out where sharp is missing, so that they can still be saved', () => {
    const program = `const Module = require('node:module');
      const load = Module._load;
      Module._load = (name, ...rest) => (name === 'sharp' ? require('no-such-package') : load(name, ...rest));
      const { fakeKernel, uvcWebcam } = require('@rx-v4l2/testing');
      const { photo } = require('@rx-v4l2/picture');
      const { TestScheduler } = require('rxjs/testing');
      for (const width of [160, 100])
        new TestScheduler(() => {}).run(() => void photo({ code: 'MJPG', width, height: 120 }, { kernel: fakeKernel([uvcWebcam()]) })
          .subscribe({ next: ({ sequence }) => console.log(sequence), error: ({ kind }) => console.log(kind) }));`;
    expect(execFileSync(process.execPath, ['-e', program], { cwd: 'examples', encoding: 'utf8' })).toBe(
      '91\nmissing-library\n',
    );
  });

  it('copies those that are lent', async () => {
    const paint = ([plane], _, sequence, setLength) => {
      const bytes = jpegOf(sequence);
      plane.set(bytes);
      setLength(bytes.length);
    };
    const node = fakeVideoNode({ formats: [{ code: 'MJPG', sizes: ['32x16'] }], paint, clock: interval(1) });
    const [picture] = await all(
      camera({}, { kernel: fakeKernel([node]), lend: true }).pipe(settled(), toRgba(), first()),
    );
    expect(picture.sequence).toBe(13);
    expect(Math.abs(picture.data[0] - 100)).toBeLessThanOrEqual(3);
  });
});

it('waits for a raw sensor to say that it has settled', () => {
  const [frame] = inVirtualTime(
    camera({}, { kernel: fakeKernel([litBoard({ lux: 50_000 })]) }).pipe(settled(), take(1)),
  );
  expect([frame.sensor.settled, frame.sequence <= 15]).toEqual([true, true]);
  expect(Math.abs(scoreOf(frame).grey - 51)).toBeLessThanOrEqual(11);
});

it('does not take the word of a raw sensor in the dark', () => {
  const kernel = fakeKernel([litBoard({ lux: 0, electrons: Infinity })]);
  const [frame] = inVirtualTime(camera({}, { kernel }).pipe(settled(), take(1)));
  expect([frame.sequence, frame.sensor.limit]).toEqual([91, 'too-dark']);
});

it('starts anew for each subscriber, and stops a source that emits at once', () => {
  const frames = film(8, () => stripes(grey(120)));
  const steady = range(0, 1e9).pipe(
    map((index) => frames[index]),
    settled(),
    first(),
  );
  expect([now(steady)[0].sequence, now(steady)[0].sequence]).toEqual([5, 5]);
});
