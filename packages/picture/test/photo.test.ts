import { photo } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode, raspberryPi, uvcWebcam } from '@rx-v4l2/testing';
import { takeWhile, timer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import sharp from 'sharp';
import { score } from '../../../lab/chart-score.js';
import { all, failure, last } from '../../../test-support/observe';
import { barError } from '../../../test-support/pictures';
import { framesOf, scoreOf } from '../../../test-support/raw-sensors';

async function decoded({ data }) {
  const { data: rgba, info } = await sharp(data).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data: rgba, width: info.width, height: info.height };
}
const take = async (device, request, options) =>
  decoded(await last(photo(request, { kernel: fakeKernel([device]), ...options })));
const sizeOf = ({ width, height }) => `${width}x${height}`;

it("emits one JPEG of the camera's largest size, and closes the camera", async () => {
  const kernel = fakeKernel([uvcWebcam()]);
  const pictures = await all(photo(undefined, { kernel }));
  expect(pictures.map(sizeOf)).toEqual(['1920x1080']);
  expect(barError(await decoded(pictures[0]))).toBeLessThanOrEqual(6);
  expect(kernel.descriptors).toBe(0);
});

it.each([
  [{ width: 1280, height: 720 }, {}, '1280x720'],
  [{ width: 333, height: 777 }, {}, '333x777'],
  [{ width: 2400, height: 1350 }, {}, '2400x1350'],
  [{ width: { ideal: 650 }, height: 480 }, {}, '640x480'],
  [{ width: 640, height: 480 }, { width: 64 }, '64x48'],
  [{ width: 200, height: 200 }, { fit: 'inside' }, '200x150'],
])('for %j and %j is %s', async (request, options, size) => {
  expect(sizeOf(await take(uvcWebcam(), request, options))).toBe(size);
});

it('crops in the centre, and from a mode that need not be enlarged', async () => {
  const widths = new Set();
  const paint = ([plane], { width }) => {
    widths.add(width);
    plane.forEach((_, at) => (plane[at] = (255 * (at % width)) / width));
  };
  const device = fakeVideoNode({ formats: [{ code: 'GREY', sizes: ['60x60', '400x100'] }], paint });
  const { data } = await take(device, { width: 64, height: 64 });
  expect([...widths]).toEqual([400]);
  expect(Math.abs(data[0] - (255 * 3) / 8)).toBeLessThanOrEqual(3);
  expect(Math.abs(data[4 * 63] - (255 * 5) / 8)).toBeLessThanOrEqual(3);
});

it.each([
  { model: 5, lux: 100, kelvin: 2900 },
  { model: 4, lux: 50_000, kelvin: 5800 },
  { model: 5, afterLibcamera: true },
  { model: 5, drivers: 'vendor', afterLibcamera: true },
])('is true and upright on a Raspberry Pi with %j', async (options) => {
  const picture = await take(raspberryPi(options), { width: 600, height: 450 });
  const { grey, cast, error } = score(picture);
  expect(sizeOf(picture)).toBe('600x450');
  expect(Math.abs(grey - 51)).toBeLessThanOrEqual(11);
  expect(cast).toBeLessThanOrEqual(4);
  expect(error).toBeLessThanOrEqual(8);
});

it.each([100, 1000, 20_000, 50_000])(
  'leaves a program that skips five frames instead with a true picture too, at %i lux',
  (lux) => {
    const { grey, cast, error } = scoreOf(framesOf(raspberryPi({ lux }), 6, { width: 640, height: 480 })[5]);
    expect(Math.abs(grey - 51)).toBeLessThanOrEqual(11);
    expect(cast).toBeLessThanOrEqual(4);
    expect(error).toBeLessThanOrEqual(8);
  },
);

describe('with Camera Module 3', () => {
  const request = { width: 1536, height: 864 };
  const pi = (metres) =>
    raspberryPi({
      drivers: 'vendor',
      cameraModule: 3,
      metres,
      clock: timer(0, 200).pipe(takeWhile((count) => count < 52)),
    });

  /** The frames come in virtual time, at five a second. Encoding goes on in real time once they have ended. */
  function takeSlowly(device, asked) {
    let picture;
    new TestScheduler(() => undefined).run(() => {
      picture = last(photo(asked, { kernel: fakeKernel([device]) }));
    });
    return picture.then(decoded);
  }

  /** How many pixels it takes to get from the white patch to the grey one beside it. */
  function edgeWidth({ data, width, height }) {
    const line = Array.from(
      { length: 200 },
      (_, x) => data[4 * (((height * 7) / 8) * width + width / 6 - 100 + x) + 1],
    );
    const margin = (line[0] - line.at(-1)) / 8;
    return line.filter((value) => value < line[0] - margin && value > line.at(-1) + margin).length;
  }

  it.each([0.08, 10])('is sharp for a subject %d m away', async (metres) => {
    expect(edgeWidth(await takeSlowly(pi(metres), request))).toBeLessThanOrEqual(8);
  });

  it('is blurred if the focus is set wrong by hand', async () => {
    expect(edgeWidth(await takeSlowly(pi(0.08), { ...request, controls: { focus_absolute: 445 } }))).toBeGreaterThan(
      20,
    );
  });
});

it.each([
  [{ width: 0, height: 720 }, {}, 'width must be'],
  [{ width: 100_000, height: 720 }, {}, 'width must be a whole number from 1 to 16384, not 100000'],
  [{ size: 3 }, {}, 'Unknown key "size" in request'],
  [{}, { quality: 0 }, 'quality must be a whole number from 1 to 100, not 0'],
  [{}, { fit: 'crop' }, 'fit must be one of cover, contain, fill, inside, outside, not "crop"'],
  [{}, { qualty: 3 }, 'Unknown key "qualty" in options. Use: quality,'],
  ['/dev/video0', {}, 'request must be an object'],
])('refuses %j with %j before it opens anything', async (request, options, message) => {
  const kernel = fakeKernel([uvcWebcam()]);
  expect((await failure(photo(request, { kernel, ...options }))).message).toContain(message);
  expect(kernel.calls).toEqual([]);
});

it('passes on a refusal of what is required', async () => {
  const request = { width: 640, height: 480, code: { exact: 'NV12' } };
  expect((await failure(photo(request, { kernel: fakeKernel([uvcWebcam()]) }))).constraint).toBe('code');
});
