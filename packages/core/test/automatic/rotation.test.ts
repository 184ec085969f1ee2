import { constants as c } from '@rx-v4l2/ioctl';
import { fakeSubdev } from '@rx-v4l2/testing';
import { CHECKER } from '../../../../lab/chart-score.js';
import { framesOf, litBoard, pictureOf, scoreOf } from '../../../../test-support/raw-sensors';
import { capture, chain } from '../../../../test-support/rigs';

const mounted = (value) => ({
  id: c.V4L2_CID_CAMERA_SENSOR_ROTATION,
  name: 'Camera Sensor Rotation',
  min: value,
  max: value,
  flags: ['read-only'],
});

/** The chart as a sensor sees it whose frames must be turned some degrees anticlockwise, as the kernel defines it. */
const seenTurned =
  (degrees) =>
  (_, { data, width, height }) => {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const [u, v] = [(x + 0.5) / width, (y + 0.5) / height];
        const [across, down] = { 0: [u, v], 90: [v, 1 - u], 180: [1 - u, 1 - v], 270: [1 - v, u] }[degrees];
        data.set(CHECKER[6 * Math.floor(4 * down) + Math.floor(6 * across)], 3 * (y * width + x));
      }
    }
  };

it.each([
  [0, 96, 64],
  [90, 64, 96],
  [180, 96, 64],
  [270, 64, 96],
])('gives an upright picture from a sensor mounted at %i degrees', (degrees, width, height) => {
  const frame = framesOf(litBoard({ scene: seenTurned(degrees), controls: [mounted(degrees)] }), 12).at(-1);
  expect(frame.format).toMatchObject({ width: 96, height: 64 });
  expect(pictureOf(frame)).toMatchObject({ width, height });
  expect(scoreOf(frame).error).toBeLessThan(13);
});

describe('on a sensor that is upside down', () => {
  const board = litBoard({ isUpsideDown: true, controls: [mounted(180)] });
  const rows = [0, 1, 2, 3].map((row) => CHECKER.slice(6 * row, 6 * row + 6));

  it.each([
    ['a horizontal flip mirrors the picture', { horizontal_flip: 1 }, rows.flatMap((row) => row.toReversed())],
    ['a vertical flip turns it over', { vertical_flip: 1 }, rows.toReversed().flat()],
    ['both flips right it, and it is not turned again', { horizontal_flip: 1, vertical_flip: 1 }, CHECKER],
  ])('%s', (_, controls, patches) => {
    expect(scoreOf(framesOf(board, 12, { controls }).at(-1), patches).error).toBeLessThan(13);
  });
});

it.each([
  ['acme1 1-003c', 180, 180],
  ['ov5640 1-003c', 90, 270],
  ['ov5640 1-003c', 180, undefined],
])('for the finished pictures of %s, mounted at %i, says to turn by %s', (name, degrees, rotation) => {
  const pads = [{ formats: [{ code: 'UYVY8_1X16', sizes: ['32x16'] }] }];
  const [frame] = framesOf(chain(fakeSubdev({ name, pads, controls: [mounted(degrees)] }), capture()), 1);
  expect(frame.sensor?.rotation).toBe(rotation);
  expect(frame.sensor?.development).toBeUndefined();
});
