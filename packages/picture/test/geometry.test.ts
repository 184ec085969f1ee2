import { readableFormats, toGrey, toJpeg, toPng, toRgb, toRgba } from '@rx-v4l2/picture';
import fc from 'fast-check';
import { of } from 'rxjs';
import sharp from 'sharp';
import { last, one } from '../../../test-support/observe';
import { frameOf, noiseFrame, sensorWith } from '../../../test-support/pictures';

const between = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const turns = fc.constantFrom(0, 90, 180, 270);
const geometry = (longest) =>
  fc.record({
    shares: maybe(fc.array(between(0, 999), { minLength: 4, maxLength: 4 })),
    rotate: maybe(turns),
    mirror: maybe(fc.boolean()),
    width: maybe(between(1, longest)),
    height: maybe(between(1, longest)),
    fit: maybe(fc.constantFrom('cover', 'contain', 'fill', 'inside', 'outside')),
  });

/** Makes the random `shares` into a crop of a picture. */
function optionsFor({ width, height }, { shares, ...options }, least = 1) {
  if (!shares) return options;
  const part = (share, room) => Math.floor((share / 1000) * (room + 1));
  const size = { width: least + part(shares[0], width - least), height: least + part(shares[1], height - least) };
  const crop = { ...size, left: part(shares[2], width - size.width), top: part(shares[3], height - size.height) };
  return { ...options, crop };
}

/** One call for each step, so that sharp cannot choose their order. */
async function bySharp(rgb, { crop, rotate, mirror, width, height, fit }) {
  const steps = [
    (image) => (crop ? image.extract(crop) : image),
    (image) => image.rotate(rotate ?? 0),
    (image) => image.flop(mirror ?? false),
    (image) => ((width ?? height) ? image.resize({ width, height, fit }) : image),
  ];
  let picture = rgb;
  for (const step of steps) {
    const raw = { width: picture.width, height: picture.height, channels: 3 };
    const { data, info } = await step(sharp(picture.data, { raw })).raw().toBuffer({ resolveWithObject: true });
    picture = { data, width: info.width, height: info.height };
  }
  return picture;
}

function gaps(ours, theirs) {
  expect([ours.width, ours.height, ours.data.length]).toEqual([theirs.width, theirs.height, theirs.data.length]);
  const all = ours.data.map((value, at) => Math.abs(value - theirs.data[at]));
  return {
    largest: all.reduce((most, gap) => Math.max(most, gap)),
    mean: all.reduce((sum, gap) => sum + gap) / all.length,
  };
}

const rawFrames = fc.record({
  code: fc.constantFrom(...readableFormats.filter((code) => !/JP/.test(code))),
  width: between(1, 45),
  height: between(1, 45),
  padding: between(0, 5),
  seed: fc.integer(),
  field: fc.constantFrom('none', 'none', 'none', 'seq-tb'),
  mounting: maybe(turns),
});

function rawFrame({ mounting, ...shape }) {
  const sensor =
    mounting === undefined ? undefined : { ...sensorWith({ whiteBalance: [2, 1, 1.5] }), rotation: mounting };
  return { ...noiseFrame(shape), sensor };
}

it('crops, turns and mirrors every raw format at once, and exactly as sharp does', async () => {
  const agrees = fc.asyncProperty(rawFrames, geometry(1), async (shape, random) => {
    const frame = rawFrame(shape);
    const whole = one(of(frame).pipe(toRgb()));
    const options = { ...optionsFor(whole, random), width: undefined, height: undefined };
    expect(gaps(one(of(frame).pipe(toRgb(options))), await bySharp(whole, options)).largest).toBe(0);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 400 });
});

it('resizes raw formats as sharp does', async () => {
  const agrees = fc.asyncProperty(rawFrames, geometry(60), async (shape, random) => {
    const frame = rawFrame(shape);
    const whole = one(of(frame).pipe(toRgb()));
    const options = optionsFor(whole, random);
    expect(gaps(await last(of(frame).pipe(toRgb(options))), await bySharp(whole, options)).largest).toBe(0);
  });
  await fc.assert(agrees, { seed: 2, numRuns: 200 });
});

/** No turn or mirror of it is alike. */
async function smoothJpeg(width, height) {
  const data = Buffer.alloc(3 * width * height);
  for (let at = 0; at < width * height; at++) {
    const [x, y] = [(at % width) / width, Math.floor(at / width) / height];
    data.set([255 * x, 255 * y, 128 + 100 * Math.sin(5 * x + 3 * y)], 3 * at);
  }
  const jpeg = await sharp(data, { raw: { width, height, channels: 3 } })
    .jpeg({ quality: 95 })
    .toBuffer();
  return frameOf({ code: 'MJPG', width, height }, [jpeg]);
}

it('is within 3 of 255 of sharp, on average, for a JPEG that is decoded at a reduced size', async () => {
  const jpegs = await Promise.all([smoothJpeg(1280, 720), smoothJpeg(333, 517)]);
  const cases = [between(0, 1), turns, geometry(120)];
  const agrees = fc.asyncProperty(...cases, async (which, rotation, random) => {
    fc.pre((random.width ?? 99) >= 24 && (random.height ?? 99) >= 24);
    const frame = { ...jpegs[which], sensor: { rotation } };
    const whole = await bySharp(await last(of(jpegs[which]).pipe(toRgb())), { rotate: rotation });
    const options = optionsFor(whole, random, 100);
    expect(gaps(await last(of(frame).pipe(toRgb(options))), await bySharp(whole, options)).mean).toBeLessThan(3);
  });
  await fc.assert(agrees, { seed: 3, numRuns: 60 });
});

it.each([toRgba, toRgb, toGrey, toJpeg, toPng])('%p takes every option', async (operator) => {
  const options = {
    crop: { left: 1, top: 1, width: 12, height: 6 },
    rotate: 90,
    mirror: true,
    width: 3,
    levels: 'auto',
  };
  for (const frame of [
    noiseFrame({ code: 'YUYV', width: 16, height: 8, padding: 0, seed: 1 }),
    await smoothJpeg(16, 8),
  ])
    expect(await last(of(frame).pipe(operator(options)))).toMatchObject({ width: 3, height: 6 });
});

it.each([
  [{ rotate: 45 }, 'rotate must be 0, 90, 180 or 270, not 45'],
  [{ rotate: '90' }, 'rotate must be 0, 90, 180 or 270, not "90"'],
  [{ mirror: 1 }, 'mirror must be true or false, not 1'],
  [{ crop: { left: -1, top: 0, width: 1, height: 1 } }, 'crop.left must be a whole number from 0'],
  [{ crop: { left: 0, top: 0, width: 0, height: 1 } }, 'crop.width must be a whole number from 1'],
  [{ crop: { left: 0, width: 1, height: 1 } }, 'crop.top is missing'],
  [{ crop: { x: 0, y: 0, width: 1, height: 1 } }, 'x'],
  [{ crop: null }, 'crop must be an object'],
  [{ width: 16_385 }, 'width must be a whole number from 1 to 16384'],
  [{ width: 16_000, height: 16_000 }, 'width times height must be at most 100 million pixels'],
  [{ levels: [5, 5] }, 'black below white, not [5, 5]'],
  [{ levels: [0, NaN] }, 'levels must be'],
  [{ levels: 'Auto' }, 'levels must be'],
  [{ flip: true }, 'flip'],
])('refuses %j at once', (options, message) => {
  expect(() => toRgb(options)).toThrow(message);
});

it.each([
  [{ crop: { left: 8, top: 0, width: 9, height: 2 } }, 'crop must lie within the frame, which is 16x2'],
  [{ height: 16_000 }, 'height 16000 makes this picture 128000x16000'],
])('refuses %j when a frame shows that it cannot be', async (options, message) => {
  const frame = noiseFrame({ code: 'GREY', width: 16, height: 2, padding: 0, seed: 1 });
  await expect(last(of(frame).pipe(toRgb(options)))).rejects.toThrow(message);
});
