import { camera } from '@rx-v4l2/core';
import { toJpeg, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { of, take } from 'rxjs';
import sharp from 'sharp';
import { errorOf, last, one, thrown } from '../../../test-support/observe';
import { frameOf } from '../../../test-support/pictures';
import { inVirtualTime } from '../../../test-support/raw-sensors';

const noise = Buffer.from(fc.sample(fc.integer({ min: 0, max: 255 }), { seed: 2, numRuns: 48 * 8 * 4 }));
const strip = jpeg.encode({ width: 48, height: 8, data: noise }, 80).data;
const scanOf = (bytes) => bytes.indexOf(Buffer.of(0xff, 0xda));
const row = strip.subarray(scanOf(strip) + 14, -2);
const END = Buffer.of(0xff, 0xd9);

/** Twenty copies of the strip, one above another, with a restart marker between each two. */
function stacked(strays = 0) {
  const header = Buffer.from(strip.subarray(0, scanOf(strip) + 14));
  header.writeUInt16BE(160, header.indexOf(Buffer.of(0xff, 0xc0)) + 5);
  const rows = Array.from({ length: 19 }, (_, index) => [
    Buffer.alloc(strays),
    Buffer.of(0xff, 0xd0 + (index % 8)),
    row,
  ]);
  const interval = Buffer.of(0xff, 0xdd, 0, 4, 0, 6);
  return Buffer.concat([header.subarray(0, 2), interval, header.subarray(2), row, ...rows.flat(), END]);
}

const mjpg = (...parts) => of(frameOf({ code: 'MJPG', width: 48, height: 160 }, [Buffer.concat(parts)]));
function sending(bytesOf) {
  const paint = ([plane], _, sequence, setLength) => {
    plane.set(bytesOf(sequence));
    setLength(bytesOf(sequence).length);
  };
  return camera(
    {},
    { kernel: fakeKernel([fakeVideoNode({ formats: [{ code: 'MJPG', sizes: ['160x160'] }], paint })]) },
  );
}

describe.each([
  ['with restart markers', async () => stacked()],
  ['with none', async () => strip],
  ['with tables of its own and 4:2:0 colour', () => sharp(stacked()).jpeg().toBuffer()],
])('a JPEG %s that lacks its end marker', (_, make) => {
  it('is whole, also with padding, and gets one', async () => {
    const whole = await make();
    for (const padding of [0, 100]) {
      const bytes = Buffer.concat([whole.subarray(0, -2), Buffer.alloc(padding)]);
      expect(one(mjpg(bytes).pipe(toJpeg())).data.equals(whole)).toBe(true);
      expect(inVirtualTime(sending(() => bytes).pipe(take(1)))[0].error).toBe(false);
    }
  });

  it('is damaged if it also lacks data, whatever follows', async () => {
    const whole = await make();
    for (const lost of [100, 200, 400])
      for (const padding of [0, 4000])
        expect(errorOf(mjpg(whole.subarray(0, -lost), Buffer.alloc(padding)).pipe(toJpeg())).kind).toBe('damaged');
  });
});

it('takes stray bytes in the header and before restart markers, as a browser does', async () => {
  const bytes = stacked(3);
  const odd = await last(mjpg(bytes.subarray(0, 8), Buffer.of(0, 7, 0), bytes.subarray(8)).pipe(toRgba()));
  expect(odd.data.equals((await last(mjpg(stacked()).pipe(toRgba()))).data)).toBe(true);
});

it.each([1, 8])('sees without decoding that %i restart intervals were lost', (count) => {
  const whole = stacked();
  const holed = mjpg(whole.subarray(0, 2000), whole.subarray(2000 + count * (row.length + 2)));
  expect(errorOf(holed.pipe(toJpeg())).message).toContain('part of its JPEG data is missing');
});

it('sees a hole between two markers, although a harmless warning comes first', async () => {
  const whole = stacked(3);
  const holed = mjpg(whole.subarray(0, -200), whole.subarray(-40));
  await expect(last(holed.pipe(toRgba()))).rejects.toThrow('part of its JPEG data is missing');
});

describe.each([
  ['a small result', { width: 24, height: 80 }],
  ['a fit that cuts the last lines off', { width: 24, height: 4 }],
  ['a fit that cuts only the sides off', { width: 4, height: 40 }],
  ['a result of one line', { width: 8, height: 1, fit: 'fill' }],
  ['a crop', { crop: { left: 0, top: 40, width: 32, height: 32 } }],
])('with %s', (_, options) => {
  it.each([500, 2000])('sees a hole of %i bytes in a JPEG with no restart markers', async (length) => {
    const whole = await sharp(stacked()).resize(240, 800).jpeg({ optimiseCoding: false }).toBuffer();
    const holed = mjpg(whole.subarray(0, 1000), whole.subarray(1000 + length));
    await expect(last(holed.pipe(toRgba(options)))).rejects.toMatchObject({ kind: 'damaged' });
  });

  it('gives the same picture from a progressive JPEG as from a plain one', async () => {
    const pictureOf = async (progressive) =>
      last(mjpg(await sharp(stacked()).jpeg({ progressive }).toBuffer()).pipe(toRgba(options)));
    expect((await pictureOf(true)).data).toEqual((await pictureOf(false)).data);
  });
});

it('goes on with a camera that spoils most frames, and gives up after five seconds with no good one', () => {
  const everyNth = (n) =>
    sending((sequence) => (sequence % n === 0 ? strip : strip.subarray(0, 700))).pipe(toJpeg(), take(3));
  expect(inVirtualTime(everyNth(100)).map(({ sequence }) => sequence)).toEqual([0, 100, 200]);
  expect(thrown(() => inVirtualTime(everyNth(1000))).message).toMatch(/^153 frames in a row were damaged/);
});
