import { execFileSync } from 'node:child_process';
import { camera } from '@rx-v4l2/core';
import { readableFormats, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode } from '@rx-v4l2/testing';
import { first, from, of, repeat, take } from 'rxjs';
import sharp from 'sharp';
import { errorOf, last, now, one } from '../../../test-support/observe';
import { barError, BARS, expectSimdAgrees, frameOf, greyBars } from '../../../test-support/pictures';

const rgba = (format, ...planes) => [
  ...one(
    of(
      frameOf(
        format,
        planes.map((plane) => Uint8Array.from(plane)),
      ),
    ).pipe(toRgba()),
  ).data,
];
const expectNear = (actual, expected) =>
  expect(actual.map((value, at) => (Math.abs(value - expected[at]) <= 1 ? expected[at] : value))).toEqual(expected);

it('gives the same with SIMD as without, within 1, for any size and stride', () =>
  expectSimdAgrees(readableFormats, 40));

// The fakes draw with code of their own, so they are a second opinion on each layout.
it.each(
  `YUYV YVYU UYVY VYUY YUV3 NV12 NV21 NM12 NM21 NV16 NV61 NM16 NV24 NV42 YU12 YV12 YM12 YM21 422P RGB3 BGR3 AR24 BA24 AB24
  RA24 RGBP RGBR GREY Y10 Y12 Y16 Y10P BA81 GBRG GRBG RGGB BG10 GB12 GR16 pRAA pBAA pgCC MJPG`.split(/\s+/),
)("reads a fake's colour bars in %s", async (code) => {
  const kernel = fakeKernel([fakeVideoNode({ multiPlanar: true, formats: [{ code, sizes: ['128x16'] }] })]);
  const picture = await last(camera({}, { kernel }).pipe(toRgba(), first()));
  expect([picture.width, picture.height, picture.data.length]).toEqual([128, 16, 128 * 16 * 4]);
  expect(barError(picture, /^(GREY|Y1)/.test(code) ? greyBars(0.299, 0.587, 0.114) : BARS)).toBeLessThanOrEqual(7);
});

it('gets a whole frame from a fake in every format that it reads', async () => {
  for (const code of readableFormats) {
    const kernel = fakeKernel([fakeVideoNode({ multiPlanar: true, formats: [{ code, sizes: ['32x8'] }] })]);
    expect([code, (await last(camera({}, { kernel }).pipe(toRgba(), first()))).data.length]).toEqual([
      code,
      32 * 8 * 4,
    ]);
  }
});

// Full red, from the tables of BT.601, BT.709 and JFIF.
it.each([
  [{}, [81, 90, 240]],
  [{ colorspace: 'smpte170m' }, [81, 90, 240]],
  [{ colorspace: 'default' }, [81, 90, 240]],
  [{ colorspace: 'rec709' }, [63, 102, 240]],
  [{ colorspace: 'dcip3' }, [63, 102, 240]],
  [{ colorspace: 'rec709', ycbcrEncoding: '601' }, [81, 90, 240]],
  [{ ycbcrEncoding: 'xv709', quantization: 'full-range' }, [63, 102, 240]],
  [{ colorspace: 'jpeg' }, [76, 85, 255]],
  [{ colorspace: 'jpeg', quantization: 'lim-range' }, [81, 90, 240]],
  [{ quantization: 'full-range' }, [76, 85, 255]],
])('reads the colorimetry %j as the kernel defines it', (colorimetry, [y, u, v]) => {
  expectNear(rgba({ code: 'YUYV', width: 1, height: 1, ...colorimetry }, [y, u, y, v]), [255, 0, 0, 255]);
});

it.each([
  ['Y14 ', [0xff, 0x3f, 0x40, 0x20]],
  ['Y012', [0xf0, 0xff, 0x00, 0x81]],
  ['Y16 -BE', [0xff, 0x00, 0x81, 0xff]],
  ['Y10B', [0xff, 0xe0, 0x40]],
  ['Y12P', [0xff, 0x81, 0x0f]],
  ['Y14P', [0xff, 0x81, 0, 0, 0x3f, 0, 0]],
])('keeps the high bits of %s', (code, bytes) => {
  expect(rgba({ code, width: 2, height: 1 }, bytes)).toEqual([255, 255, 255, 255, 129, 129, 129, 255]);
});

it('reads words of 10 bits a colour, and expands RGB of limited range', () => {
  expect(rgba({ code: 'AR30', width: 1, height: 1 }, [0x00, 0x00, 0xf8, 0x3f])).toEqual([255, 128, 0, 255]);
  expect(rgba({ code: 'RX30', width: 1, height: 1 }, [0x00, 0x00, 0xe0, 0xff])).toEqual([255, 128, 0, 255]);
  expect(rgba({ code: 'RGB3', width: 1, height: 1, quantization: 'lim-range' }, [16, 235, 126])).toEqual([
    0, 255, 128, 255,
  ]);
});

it('leaves out the padding of every plane, and needs none after the last line', () => {
  const format = { code: 'YU12', width: 2, height: 4, colorspace: 'jpeg', planes: [{ bytesPerLine: 4 }] };
  const planes = [10, 20, 0, 0, 30, 40, 0, 0, 50, 60, 0, 0, 70, 80, 0, 0, ...[128, 0, 128, 0], ...[128, 0, 128]];
  expect(rgba(format, planes)).toEqual([10, 20, 30, 40, 50, 60, 70, 80].flatMap((y) => [y, y, y, 255]));
});

it("gives NV12's colour the stride of its brightness, even an odd one", () => {
  const format = { code: 'NV12', width: 2, height: 4, planes: [{ bytesPerLine: 3 }] };
  const planes = [...Array(12).fill(81), ...[90, 240, 0], ...[90, 240, 0]];
  expectNear(rgba(format, planes), Array(8).fill([255, 0, 0, 255]).flat());
});

it('weaves the two fields of a sequential frame', () => {
  const lines = (field) =>
    rgba({ code: 'GREY', width: 1, height: 4, field }, [1, 2, 3, 4]).filter((_, at) => at % 4 === 0);
  expect([lines('seq-tb'), lines('seq-bt'), lines('interlaced')]).toEqual([
    [1, 3, 2, 4],
    [3, 1, 4, 2],
    [1, 2, 3, 4],
  ]);
});

it('names a format that it cannot read, and says what to ask for', () => {
  expect(
    errorOf(of(frameOf({ code: 'H264', width: 2, height: 2 }, [new Uint8Array(8)])).pipe(toRgba())).message,
  ).toMatch(/'H264' cannot be made into pictures.*readableFormats.*'YUYV'/);
  expect(readableFormats).toEqual(expect.not.arrayContaining(['H264']));
  expect(errorOf(of({ data: new Uint8Array() }).pipe(toRgba())).message).toMatch(/Expected a frame/);
  expect(() => rgba({ code: 'RGB3', width: 4, height: 1, planes: [{ bytesPerLine: 4 }] }, Array(12))).toThrow(
    '4 bytes for a line that needs 12',
  );
});

describe('damaged frames', () => {
  const grey = (length, more) => frameOf({ code: 'GREY', width: 2, height: 2 }, [new Uint8Array(length)], more);

  it('are skipped', () => {
    const frames = [grey(3), grey(4, { sequence: 1, timestamp: 33 }), grey(4, { error: true })];
    expect(now(from(frames).pipe(toRgba()))).toMatchObject([{ sequence: 1, timestamp: 33 }]);
  });

  it('are an error when there is nothing else', () => {
    expect(errorOf(of(grey(3)).pipe(repeat(), toRgba())).message).toMatch(/^30 frames in a row .* 3 bytes .* needs 4/);
    expect(errorOf(of(grey(3)).pipe(toRgba())).message).toMatch(/^The only frame was damaged/);
    expect(now(of(grey(3), grey(4)).pipe(repeat(), toRgba(), take(40)))).toHaveLength(40);
  });
});

it('works without WebAssembly, and loads sharp only for JPEG and PNG', () => {
  const program = `const { of } = require('rxjs');
    of({ planes: [Uint8Array.of(81, 90, 81, 240)], format: { code: 'YUYV', width: 1, height: 1 } })
      .pipe(require('@rx-v4l2/picture').toRgba())
      .subscribe(({ data }) => console.log(typeof WebAssembly, ...data, process.report.getReport().sharedObjects.some((path) => path.includes('sharp'))));`;
  const output = execFileSync(process.execPath, ['--no-expose-wasm', '-e', program], {
    cwd: 'examples',
    encoding: 'utf8',
  });
  expect(output).toBe('undefined 254 0 0 255 false\n');
});

describe('a size', () => {
  const bars = (code) =>
    camera({}, { kernel: fakeKernel([fakeVideoNode({ formats: [{ code, sizes: ['128x32'] }] })]) });

  it.each([
    [{ width: 64 }, 64, 16],
    [{ height: 64 }, 256, 64],
    [{ width: 64, height: 64, fit: 'fill' }, 64, 64],
    [{ width: 64, height: 63, fit: 'contain' }, 64, 63],
    [{ width: 64, height: 64, fit: 'inside' }, 64, 16],
  ])('of %j keeps the whole view', async (size, width, height) => {
    for (const code of ['YUYV', 'MJPG']) {
      const picture = await last(bars(code).pipe(toRgba(size), first()));
      expect([picture.width, picture.height, picture.data.length]).toEqual([width, height, 4 * width * height]);
      expect(barError(picture)).toBeLessThanOrEqual(12);
      expect(picture.data[3]).toBe(255);
    }
  });

  it('is refused at once if it is out of range', () => {
    expect(() => toRgba({ height: 1.5 })).toThrow('height must be a whole number from 1 to 16384, not 1.5');
    expect(() => toRgba({ quality: 5 })).toThrow('Unknown key "quality"');
  });
});

it.each([
  [90, 'GREY'],
  [180, 'GREY'],
  [270, 'GREY'],
  [90, 'MJPG'],
])('turns a frame by %i degrees as sharp does, in %s', async (rotation, code) => {
  const [width, height] = [37, 70];
  const grey = Buffer.from(Array.from({ length: width * height }, (_, at) => (at * 7) % 251));
  const raw = sharp(grey, { raw: { width, height, channels: 1 } });
  const bytes = code === 'GREY' ? grey : await raw.jpeg().toBuffer();
  const frame = frameOf({ code, width, height }, [bytes], { sensor: { rotation } });
  const picture = await last(of(frame).pipe(toRgba()));
  const turned = (code === 'GREY' ? raw : sharp(bytes)).rotate(rotation).toColourspace('srgb').ensureAlpha();
  expect(picture.width).toBe(rotation === 180 ? width : height);
  expect(picture.data.equals(await turned.raw().toBuffer())).toBe(true);
});

it('says what kind of error it is', () => {
  const kindOf = (code) => errorOf(of(frameOf({ code, width: 2, height: 2 }, [new Uint8Array(1)])).pipe(toRgba())).kind;
  expect([kindOf('H264'), kindOf('GREY')]).toEqual(['unreadable-format', 'damaged']);
});

it('gives pictures that can be transferred to a worker, whatever made them', () => {
  const program = `const { camera } = require('@rx-v4l2/core');
    const { toJpeg, toPng, toRgba } = require('@rx-v4l2/picture');
    const { fakeKernel, uvcWebcam } = require('@rx-v4l2/testing');
    for (const code of ['YUYV', 'MJPG']) for (const operator of [toRgba(), toRgba({ width: 8 }), toJpeg(), toPng()])
      camera({ code, width: 160 }, { kernel: fakeKernel([uvcWebcam()]) }).pipe(operator, require('rxjs').first()).subscribe(({ data }) => {
        const { length } = data;
        const copy = structuredClone(data, { transfer: [data.buffer] });
        process.stdout.write(String(+(data.length === 0 && copy.buffer.byteLength === length)));
      });`;
  expect(execFileSync(process.execPath, ['-e', program], { cwd: 'examples', encoding: 'utf8' })).toBe('11111111');
});

it('takes planes for tight where the stated line length counts all of them', () => {
  const format = { code: '422P', width: 2, height: 2, colorspace: 'jpeg', planes: [{ bytesPerLine: 4, sizeImage: 8 }] };
  expect(rgba(format, [10, 20, 30, 40, 128, 128, 128, 128])).toEqual([10, 20, 30, 40].flatMap((y) => [y, y, y, 255]));
});
