import { constants as c } from '@rx-v4l2/ioctl';
import { chartOf, framesOf, litBoard, stillFrom } from '../../../../test-support/raw-sensors';

const withLens = (sharpAt, more) => litBoard({ size: '320x192', sharpAt, ...more });

it.each([60, 445, 700, 1000])('finds a subject that is sharp at %i, and then keeps still', (sharpAt) => {
  const frames = framesOf(withLens(sharpAt), 65);
  expect(Math.abs(frames.at(-1).sensor.focus - sharpAt)).toBeLessThanOrEqual(25);
  expect(stillFrom(frames)).toBeLessThanOrEqual(50);
  expect(frames.findIndex(({ sensor }) => sensor.settled)).toBe(stillFrom(frames));
});

it('ends its search at a blank wall, and puts the lens back', () => {
  const frames = framesOf(withLens(600, { scene: chartOf(Array(24).fill([150, 150, 150])) }), 70);
  expect(frames.at(-1).sensor).toMatchObject({ focus: 100, settled: true });
  expect(stillFrom(frames)).toBeLessThanOrEqual(40);
});

it('searches again when the subject comes nearer', () => {
  const frames = framesOf(
    withLens((time) => (time < 1650 ? 200 : 800)),
    110,
  );
  expect(Math.abs(frames[48].sensor.focus - 200)).toBeLessThanOrEqual(25);
  expect(Math.abs(frames.at(-1).sensor.focus - 800)).toBeLessThanOrEqual(25);
  expect(frames.at(-1).sensor.settled).toBe(true);
});

it('does not search again when only the light changes', () => {
  const frames = framesOf(withLens(200, { lux: (time) => (time < 1650 ? 2000 : 20_000) }), 90);
  expect(new Set(frames.slice(45).map(({ sensor }) => sensor.focus)).size).toBe(1);
});

it('leaves a lens alone that focuses itself', () => {
  const board = withLens(600);
  board.entities.at(-1).controls.push({ id: c.V4L2_CID_FOCUS_AUTO, name: 'Focus, Auto', type: 'boolean', default: 1 });
  expect(framesOf(board, 12).at(-1).sensor).toMatchObject({ focus: 100, notAutomatic: { focus: 'by-sensor' } });
});
