import { readableFormats, settled, toGrey, toJpeg, toPng, toRgb, toRgba } from '@rx-v4l2/picture';
import { from, of } from 'rxjs';
import sharp from 'sharp';
import { all, last, one } from '../../../test-support/observe';
import { noiseFrame } from '../../../test-support/pictures';
import { pack } from '../src/convert/pack';

const frame = {
  ...noiseFrame({ code: 'YUYV', width: 101, height: 43, padding: 2, seed: 1 }),
  sequence: 7,
  timestamp: 9,
};

it("gives toRgba's pixels without their fourth byte, with and without SIMD", () => {
  const rgba = one(of(frame).pipe(toRgba())).data;
  const expected = rgba.filter((_, at) => at % 4 !== 3);
  expect(one(of(frame).pipe(toRgb())).data.equals(expected)).toBe(true);
  expect(pack(rgba, 3, undefined).equals(expected)).toBe(true);
});

it.each(readableFormats.filter((code) => !/JP/.test(code)))('gives the pixels of toRgba from %s', (code) => {
  const noise = noiseFrame({ code, width: 37, height: 11, padding: 3, seed: 2 });
  const expected = one(of(noise).pipe(toRgba())).data.filter((_, at) => at % 4 !== 3);
  expect(one(of(noise).pipe(toRgb())).data.equals(expected)).toBe(true);
});

describe('a picture as input', () => {
  it.each([toRgba, toRgb, toGrey])('from %p is encoded with what was drawn on it', async (operator) => {
    const picture = one(of(frame).pipe(operator()));
    picture.data.fill(200, 0, 4);
    const png = await last(of(picture).pipe(toPng()));
    const expected = one(of(picture).pipe(toRgb())).data;
    expect([png.sequence, png.timestamp, ...expected.subarray(0, 3)]).toEqual([7, 9, 200, 200, 200]);
    expect((await sharp(png.data).raw().toBuffer()).equals(expected)).toBe(true);
  });

  it('is copied if it must wait, since its owner may draw on it again', async () => {
    const picture = { data: new Uint8ClampedArray(4), width: 2, height: 2, sequence: 0, timestamp: 0 };
    const pictures = all(of(picture, picture).pipe(toRgb({ width: 1 })));
    picture.data.fill(99);
    expect((await pictures).map(({ data }) => data[0])).toEqual([0, 0]);
  });

  it('settles', async () => {
    const picture = one(of(frame).pipe(toRgb()));
    const passed = await all(from(Array(10).fill(picture)).pipe(settled()));
    expect(passed).toHaveLength(5);
    expect(passed[0]).toBe(picture);
  });

  it('is refused if it is a file, or has the wrong length', async () => {
    await expect(last(of(frame).pipe(toJpeg(), toRgb()))).rejects.toThrow('This one is a JPEG or PNG file');
    const short = { data: new Uint8Array(7), width: 2, height: 2 };
    await expect(last(of(short).pipe(toRgb()))).rejects.toThrow('This one has 7 for 2x2');
  });
});
