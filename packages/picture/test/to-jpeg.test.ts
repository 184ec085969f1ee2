import { camera } from '@rx-v4l2/core';
import { toJpeg, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { first, of, Subject, tap } from 'rxjs';
import sharp from 'sharp';
import { all, last, one } from '../../../test-support/observe';
import { barError, frameOf } from '../../../test-support/pictures';

const bars = (code, options) =>
  camera({}, { kernel: fakeKernel([fakeVideoNode({ formats: [{ code, sizes: ['128x16'] }] })]), ...options });
const mjpg = (bytes) => frameOf({ code: 'MJPG', width: 48, height: 32 }, [bytes]);

// Noise at the best quality uses nearly every Huffman code. This encoder writes the standard's tables, in one segment.
const noise = Buffer.from(fc.sample(fc.integer({ min: 0, max: 255 }), { seed: 1, numRuns: 48 * 32 * 4 }));
const whole = jpeg.encode({ width: 48, height: 32, data: noise }, 100).data;
const tables = whole.indexOf(Buffer.of(0xff, 0xc4));
const bare = Buffer.concat([whole.subarray(0, tables), whole.subarray(tables + 2 + whole.readUInt16BE(tables + 2))]);

it('encodes raw frames, at the quality asked for', async () => {
  const [usual, poor] = await Promise.all(
    [undefined, { quality: 5 }].map((one) => last(bars('NV12').pipe(toJpeg(one), first()))),
  );
  expect(barError(jpeg.decode(usual.data))).toBeLessThanOrEqual(6);
  expect(barError(jpeg.decode(poor.data))).toBeGreaterThan(6);
  expect(() => toJpeg({ quality: 0.9 })).toThrow('from 1 to 100, not 0.9');
  expect(() => toJpeg(90)).toThrow('options must be an object, not 90');
});

it("passes a camera's JPEG through at once, without its padding, and with the size that it states", () => {
  const frame = frameOf({ code: 'MJPG', width: 640, height: 480 }, [
    Buffer.concat([whole, Buffer.of(0, 0xff, 0xd9, 0)]),
  ]);
  const { data, width, height } = one(of(frame).pipe(toJpeg()));
  expect([whole.equals(data), width, height]).toEqual([true, 48, 32]);
});

it('adds the Huffman tables that a camera left out', () => {
  expect(() => jpeg.decode(bare)).toThrow();
  expect(whole.equals(one(of(mjpg(bare)).pipe(toJpeg())).data)).toBe(true);
});

it('gives a picture or calls the frame damaged, whatever is done to a JPEG', async () => {
  const edits = fc.array(fc.tuple(fc.nat(260), fc.constantFrom(0, 1, 0x7f, 0xc0, 0xd9, 0xda, 0xff)), { maxLength: 4 });
  const outcomes = new Set();
  const survives = fc.asyncProperty(edits, fc.nat(3 * bare.length), async (changes, length) => {
    const bytes = Buffer.from(bare.subarray(0, length));
    for (const [at, value] of changes) bytes[at] = value;
    const outcome = await last(of(mjpg(bytes)).pipe(toRgba())).then(
      ({ data, width, height }) => data.length === 4 * width * height,
      ({ message }) => message.slice(0, 26),
    );
    outcomes.add(outcome);
  });
  await fc.assert(survives, { seed: 1, numRuns: 200 });
  expect(outcomes).toEqual(new Set([true, 'The only frame was damaged']));
});

describe('a JPEG that has its start and its end', () => {
  const scan = whole.indexOf(Buffer.of(0xff, 0xda));
  const joined = (...parts) => of(mjpg(Buffer.concat(parts)));
  const [header, end] = [whole.subarray(0, scan + 14), whole.subarray(-2)];

  it.each([
    ['no data', [header, end], toJpeg(), 'is empty'],
    ['another in its middle', [whole.subarray(0, scan + 500), whole], toJpeg(), 'another JPEG starts'],
    ['a hole', [whole.subarray(0, scan + 500), whole.subarray(-500)], toRgba(), 'cannot be decoded'],
  ])('is damaged with %s', async (_, parts, operator, reason) => {
    await expect(last(joined(...parts).pipe(operator))).rejects.toThrow(reason);
  });

  it('is decoded in spite of a fault that loses nothing', async () => {
    const futureVersion = Buffer.from(whole).fill(9, 11, 12);
    await expect(sharp(futureVersion).raw().toBuffer()).rejects.toThrow('JFIF revision');
    const [odd, plain] = await Promise.all([futureVersion, whole].map((one) => last(joined(one).pipe(toRgba()))));
    expect(odd.data.equals(plain.data)).toBe(true);
  });
});

const dot = (sequence, error = false) =>
  frameOf({ code: 'GREY', width: 1, height: 1 }, [Uint8Array.of(9)], { sequence, error });

it('keeps only the newest frame waiting while it is busy, and finishes that before it completes', async () => {
  expect(await all(of(dot(0), dot(1), dot(2), dot(3)).pipe(toJpeg()))).toMatchObject([
    { sequence: 0 },
    { sequence: 3 },
  ]);
});

it('does not take every second frame, damaged while it is busy, for many in a row', async () => {
  const frames = Array.from({ length: 81 }, (_, sequence) => dot(sequence, sequence % 2 === 1));
  expect(await all(of(...frames).pipe(toJpeg()))).toMatchObject([{ sequence: 0 }, { sequence: 80 }]);
});

it('keeps the order when its subscriber sends a frame', async () => {
  const frames = new Subject();
  const sendLast = ({ sequence }) => sequence === 0 && (frames.next(dot(2)), frames.complete());
  const pictures = all(frames.pipe(toJpeg(), tap(sendLast)));
  for (const sequence of [0, 1]) frames.next(dot(sequence));
  expect(await pictures).toMatchObject([{ sequence: 0 }, { sequence: 2 }]);
});
