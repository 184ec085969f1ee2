import { createHash } from 'node:crypto';
import { camera } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { ffmpegInput, readableFormats, toRgba, withoutPadding } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import { from, of, take } from 'rxjs';
import { errorOf, now } from '../../../test-support/observe';
import { expectSimdDevelopsAlike, frameOf, sensorWith } from '../../../test-support/pictures';
import { framesOf, inVirtualTime, litBoard, pictureOf } from '../../../test-support/raw-sensors';

/** A frame of 2x2 pixels of 10 bits. */
const square = (samples, development) =>
  frameOf({ code: 'RG10', width: 2, height: 2 }, [new Uint8Array(Uint16Array.from(samples).buffer)], {
    sensor: sensorWith(development),
  });
const pixel = (frame) => [...pictureOf(frame).data.subarray(0, 4)];

it('develops the same with SIMD as without, for any packing, size and stride', () =>
  expectSimdDevelopsAlike(readableFormats, 12));

it("takes off the black level, balances, and applies sRGB's gamma", () => {
  // 18% of what lies above black, which sRGB shows as 118.
  const [red, green, blue] = [86, 173, 43].map((count) => 64 + count);
  const development = { blackLevel: 1 / 16, whiteBalance: [2.01, 1, 4.02] };
  expect(pixel(square([red, green, green, blue], development))).toEqual([118, 118, 118, 255]);
  expect(pixel(square([64, 60, 60, 0], development))).toEqual([0, 0, 0, 255]);
  expect(pixel(square([107, 107, 107, 107], { blackLevel: 1 / 16, digitalGain: 4.02 }))).toEqual([118, 118, 118, 255]);
});

it('applies the matrix row by row', () => {
  const matrix = [0, 0, 1, 1, 0, 0, 0.5, -2, 0];
  expect(pixel(square([1023, 512, 512, 0], { matrix }))).toEqual([0, 255, 0, 255]);
});

it('keeps a blown highlight white', () => {
  const matrix = [2.18, -0.71, -0.47, -0.7, 2.76, -1.06, -0.25, -0.72, 1.97];
  const development = { blackLevel: 1 / 16, whiteBalance: [1.64, 1, 1.49], matrix };
  expect(pixel(square([1023, 1023, 1023, 1023], development))).toEqual([255, 255, 255, 255]);
});

it('uses the low bits of packed samples', () => {
  const planes = [Uint8Array.of(0, 0, 0, 0, 0b11_10_01_00)];
  const { data } = pictureOf(frameOf({ code: 'Y10P', width: 4, height: 1 }, planes, { sensor: sensorWith() }));
  expect([data[0], data[4], data[8], data[12]]).toEqual([0, 4, 7, 10]);
});

it.each([
  [{ matrix: [1, 0, 0] }, 'matrix must be nine numbers'],
  [{ whiteBalance: [1, NaN, 1] }, 'whiteBalance must be three numbers'],
  [{ blackLevel: 64 }, 'blackLevel must be a number from 0 to 0.5'],
])('refuses a development with %j', (development, message) => {
  expect(errorOf(of(square([0, 0, 0, 0], development)).pipe(toRgba())).message).toContain(message);
});

it('gives the same picture for a frame that has been sent to a worker', () => {
  const frame = framesOf(litBoard(), 10).at(-1);
  const copy = { ...frame, sensor: JSON.parse(JSON.stringify(frame.sensor)), format: { ...frame.format } };
  expect(pictureOf(copy).data.equals(pictureOf(frame).data)).toBe(true);
});

it("leaves the frame's bytes and shape alone, and develops for ffmpeg", () => {
  const frame = framesOf(litBoard(), 10).at(-1);
  const before = Buffer.from(frame.planes[0]);
  const { args, bytesOf } = ffmpegInput(frame.format);
  const turned = (rotation) => ({ ...frame, sensor: { ...frame.sensor, rotation } });
  expect(args).toContain('96x64');
  expect(pictureOf(turned(180)).data.equals(bytesOf(turned(180)))).toBe(true);
  expect(pictureOf(frame).data.equals(bytesOf(turned(90)))).toBe(true);
  expect(before.equals(withoutPadding(turned(180)))).toBe(true);
});

// The hashes are of what release f738755 made of the same frames.
it.each([
  ['RG10', '8e76aebf8dac415e'],
  ['pRAA', '645e4ae0f12a3fd1'],
  ['RGGB', '824648bbf1a18d73'],
])('with automatic: false, gives the released picture of %s', (code, hash) => {
  const isWords = traitsOf(code).layout.packing === 'low';
  const paint = ([plane]) => plane.forEach((_, at) => (plane[at] = (at * at + 7 * at) % (isWords && at % 2 ? 4 : 251)));
  const board = litBoard({ node: { formats: [{ code, sizes: ['96x64'] }], paint }, depth: traitsOf(code).depth });
  const { data } = pictureOf(framesOf(board, 3, { automatic: false }).at(-1));
  expect(createHash('sha256').update(data).digest('hex').slice(0, 16)).toBe(hash);
});

describe('samples in the high bits of their words', () => {
  const words = (code, sample) =>
    frameOf({ code, width: 32, height: 2 }, [
      new Uint8Array(Uint16Array.from({ length: 64 }, (_, at) => sample(at % 32)).buffer),
    ]);
  const greens = (frame) => [
    ...pictureOf(frame)
      .data.filter((_, at) => at % 4 === 1)
      .subarray(2, 30),
  ];
  const ramp = Array.from({ length: 28 }, (_, at) => 8 * (at + 2));

  it.each([
    ['RG10', 10],
    ['BG12', 12],
    ['Y10 ', 10],
  ])('are recognised in %s, and low ones still are', (code, depth) => {
    expect(greens(words(code, (x) => (x << 11) | (x >> 2)))).toEqual(ramp);
    expect(greens(words(code, (x) => x << (depth - 5)))).toEqual(ramp);
  });

  it('are not assumed from one damaged word', () => {
    const frame = words('RG10', (x) => x << 5);
    frame.planes[0][63] = 0xff;
    expect(greens(frame)).toEqual(ramp);
  });

  it('are remembered through a frame too dark to show it', () => {
    const bright = words('Y10 ', () => 0x8000);
    const dark = { ...words('Y10 ', () => 0x0300), format: bright.format };
    expect(now(from([bright, dark]).pipe(toRgba())).map(({ data }) => data[0])).toEqual([128, 3]);
  });

  it('are metered and developed too', () => {
    const low = litBoard().entities[1].paint;
    const paint = (planes, ...rest) => {
      low(planes, ...rest);
      new Uint16Array(planes[0].buffer).forEach((word, at, all) => (all[at] = word << 6));
    };
    const [high, usual] = [litBoard({ node: { paint } }), litBoard()].map((board) => framesOf(board, 12).at(-1));
    expect(high.sensor).toEqual(usual.sensor);
    expect(pictureOf(high).data.equals(pictureOf(usual).data)).toBe(true);
  });
});

it('only demosaics Bayer frames that come with no sensor', () => {
  const kernel = fakeKernel([fakeVideoNode({ formats: [{ code: 'RG10', sizes: ['64x4'] }] })]);
  const [{ data }] = inVirtualTime(camera({}, { kernel }).pipe(toRgba(), take(1)));
  expect([...data.subarray(8, 12)]).toEqual([191, 191, 191, 255]);
});
