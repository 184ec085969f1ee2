import { camera } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { readableFormats, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode, usbWebcam, uvcWebcam } from '@rx-v4l2/testing';
import jpeg from 'jpeg-js';
import { concatMap, first, map, of, take } from 'rxjs';
import { errorOf, last, marbles, now, one } from '../../../test-support/observe';
import { rig } from '../../../test-support/rigs';

const CORNERS = [
  [200, 40, 30],
  [20, 180, 60],
  [50, 70, 220],
  [240, 230, 120],
];

function quarters(_, { data, width, height }) {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      data.set(CORNERS[2 * Number(y >= height / 2) + Number(x >= width / 2)], 3 * (y * width + x));
  }
}

const frameOf = (node) => rig(fakeVideoNode({ clock: of(1), ...node })).video((video) => video.frames().pipe(first()));

/** The largest difference between the middle of each quarter and its colour. */
async function errorIn(code, more, colours = CORNERS) {
  const node = { formats: [{ code, sizes: ['48x32'] }], multiPlanar: /^[NY]M/.test(code), scene: quarters, ...more };
  const { data } = await last(frameOf(node).pipe(toRgba()));
  const errors = colours.flatMap((colour, corner) => {
    const at = 4 * ((corner < 2 ? 9 : 25) * 48 + (corner % 2 ? 37 : 13));
    return colour.map((value, channel) => Math.abs(data[at + channel] - value));
  });
  return Math.max(...errors);
}

it.each(readableFormats)('is stored as %s', async (code) => {
  const { family, depth } = traitsOf(code);
  const greys = CORNERS.map(([red, green, blue]) => Array(3).fill(0.299 * red + 0.587 * green + 0.114 * blue));
  const tolerance = family === 'rgb' && depth < 8 ? 2 ** (8 - depth) : 2;
  expect(await errorIn(code, {}, family === 'grey' ? greys : CORNERS)).toBeLessThanOrEqual(tolerance);
});

it.each([
  ['YUYV', { colorspace: 'rec709' }],
  ['YUYV', { colorspace: 'jpeg' }],
  ['NV12', { ycbcrEncoding: 'bt2020', quantization: 'full-range' }],
  ['RGB3', { quantization: 'lim-range' }],
  ['YU12', { planes: [{ bytesPerLine: 64, sizeImage: 3072 }] }],
])('is stored as %s with %j', async (code, more) => {
  expect(await errorIn(code, { format: { code, width: 48, height: 32, ...more } })).toBeLessThanOrEqual(2);
});

it('gives red the values of BT.601', () => {
  const scene = (_, { data }) => data.set([255, 0, 0, 255, 0, 0]);
  expect([...one(frameOf({ formats: [{ code: 'YUYV', sizes: ['2x1'] }], scene })).planes[0]]).toEqual([
    81, 90, 81, 240,
  ]);
});

it('fits a whole JPEG of noise into a small buffer', () => {
  const scene = (_, { data }) => data.forEach((_, at) => (data[at] = Math.imul(at * at, 2654435761) >>> 24));
  const format = { code: 'MJPG', width: 64, height: 64, planes: [{ sizeImage: 4000 }] };
  const { error, planes } = one(frameOf({ format, scene }));
  expect([error, jpeg.decode(planes[0]).width]).toEqual([false, 64]);
});

it(
  'follows virtual time, from the start of the stream, in MJPG too',
  marbles(({ expectObservable }) => {
    const kernel = fakeKernel([uvcWebcam({ scene: (time, { data }) => data.fill(time) })]);
    const levels = camera({ code: 'MJPG', width: 160, height: 120, frameRate: 20 }, { kernel }).pipe(
      map(({ planes }) => jpeg.decode(planes[0]).data[0]),
      take(3),
    );
    expectObservable(levels, '1s ^').toBe('1050ms a 49ms b 49ms (c|)', { a: 50, b: 100, c: 150 });
  }),
);

it('follows a change of format, though it stands still', () => {
  const { video } = rig(
    fakeVideoNode({ formats: [{ code: 'RGB3' }, { code: 'BGR3' }], clock: of(1), scene: quarters }),
  );
  const firstPixel = (code) =>
    video((node) =>
      node.setFormat({ code, width: 4, height: 4 }).pipe(
        concatMap(() => node.frames()),
        map(({ planes }) => [...planes[0].subarray(0, 3)]),
      ),
    );
  expect([...now(firstPixel('RGB3')), ...now(firstPixel('BGR3'))]).toEqual([
    [200, 40, 30],
    [30, 40, 200],
  ]);
});

it.each([
  [{}, 100],
  [{ brightness: 20 }, 120],
  [{ brightness: -64 }, 36],
  [{ auto_exposure: 1, exposure_time_absolute: 312 }, 138],
  [{ auto_exposure: 1, exposure_time_absolute: 39 }, 50],
  [{ auto_exposure: 1, exposure_time_absolute: 5000, brightness: -10 }, 245],
  [{ auto_exposure: 1, exposure_time_absolute: 312, later: { auto_exposure: 3 } }, 100],
])('with the controls %j, shows a grey of 100 as %i', ({ later = {}, ...controls }, level) => {
  const formats = [{ code: 'RGB3', sizes: ['4x2'] }];
  const { video } = rig(
    uvcWebcam({ formats, format: undefined, clock: of(1), scene: (_, { data }) => data.fill(100) }),
  );
  for (const [key, value] of [...Object.entries(controls), ...Object.entries(later)]) {
    now(video((node) => node.setControl(key, value)));
  }
  expect(one(video((node) => node.frames())).planes[0][0]).toBe(level);
});

it('fails to start in a format that it cannot be stored in', () => {
  expect(errorOf(frameOf({ formats: [{ code: 'H264' }], scene: quarters })).message).toContain("scene as 'H264'");
});

it('must be a function, and excludes paint', () => {
  expect(() => usbWebcam({ scene: 'bars' })).toThrow('scene must be a function that draws');
  expect(() => usbWebcam({ scene: quarters, paint: quarters })).toThrow('both "scene" and "paint"');
});
