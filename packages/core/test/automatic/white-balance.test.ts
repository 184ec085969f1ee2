import { CHECKER, mostly, patchesOf } from '../../../../lab/chart-score.js';
import { chartOf, framesOf, litBoard, pictureOf, scoreOf, stillFrom } from '../../../../test-support/raw-sensors';

const imx219 = {
  name: 'imx219 1-0010',
  law: { range: [0, 232], gainOf: (code) => 256 / (256 - code) },
  delays: { exposure: 2, gain: 1 },
  electrons: 20_000,
};
const lights = [
  [100, 2900],
  [300, 3700],
  [1000, 4600],
  [50_000, 5800],
];

function expectWithin(board, patches, cast, error) {
  const frames = framesOf(litBoard({ ...board, scene: chartOf(patches) }), 18);
  const score = scoreOf(frames.at(-1), patches);
  expect(stillFrom(frames)).toBeLessThanOrEqual(15);
  expect(Math.abs(score.grey - 51)).toBeLessThanOrEqual(11);
  expect(score.cast).toBeLessThanOrEqual(cast);
  expect(score.error).toBeLessThanOrEqual(error);
}

it.each(lights)('gives the chart its true colours at %i lux and %i K', (lux, kelvin) => {
  expectWithin({ ...imx219, lux, kelvin }, CHECKER, 4, 8);
});

// Wood and skin by day have the tint of grey under a bulb, and sky under a bulb has that of grey by day.
it.each([
  ['grass', [87, 108, 67]],
  ['red', [175, 54, 60]],
  ['blue', [56, 61, 150]],
  ['yellow', [231, 199, 31]],
  ['wood', [160, 110, 60]],
  ['beige', [225, 200, 160]],
  ['sky', [170, 190, 230]],
])('is not fooled by a scene of mostly %s', (_, colour) => {
  for (const [lux, kelvin] of lights) expectWithin({ ...imx219, lux, kelvin }, mostly(colour), 8, 12);
});

it('leaves a wall of one strong colour that colour', () => {
  const scene = chartOf(Array(24).fill([70, 148, 73]));
  const [[red, green, blue]] = patchesOf(pictureOf(framesOf(litBoard({ ...imx219, scene }), 15).at(-1)));
  expect(green - Math.max(red, blue)).toBeGreaterThan(50);
});

it.each(lights)('balances a sensor that is in no table, at %i lux and %i K', (lux, kelvin) => {
  const { cast, error } = scoreOf(framesOf(litBoard({ lux, kelvin, electrons: 20_000 }), 25).at(-1));
  expect(cast).toBeLessThanOrEqual(4);
  expect(error).toBeLessThanOrEqual(13);
});

it("lowers the black level of a sensor that is in no table to what it shows, and trusts a known one's", () => {
  const blackOf = (board) =>
    1024 * framesOf(litBoard({ ...board, blackLevel: 1 / 64 }), 5).at(-1).sensor.development.blackLevel;
  expect(Math.abs(blackOf({}) - 16)).toBeLessThan(3);
  expect(blackOf(imx219)).toBe(64);
});

it('stands still in steady light, and glides to a new one', () => {
  const frames = framesOf(litBoard({ ...imx219, kelvin: (time) => (time < 1650 ? 5800 : 2900) }), 75);
  const reds = frames.map(({ sensor }) => sensor.development.whiteBalance[0]);
  expect(new Set(reds.slice(20, 49)).size).toBe(1);
  expect(new Set(reds.slice(49)).size).toBeGreaterThan(4);
  expect(frames.slice(49).some(({ sensor }) => !sensor.settled)).toBe(true);
  expect(frames.at(-1).sensor.settled).toBe(true);
  expect(scoreOf(frames.at(-1)).cast).toBeLessThanOrEqual(4);
});

it('stays settled in a dim scene whose noise scatters the estimates', () => {
  for (const colour of [
    [70, 50, 90],
    [40, 80, 60],
    [90, 40, 40],
  ]) {
    const scene = chartOf(Array.from({ length: 24 }, (_, index) => colour.map((_, at) => colour[(at + index) % 3])));
    expect(stillFrom(framesOf(litBoard({ ...imx219, scene, lux: 150, electrons: 1500 }), 80))).toBeLessThanOrEqual(25);
  }
});
