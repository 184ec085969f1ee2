// The memory of the steps on the way to a picture is used again. None of it may be a picture that a user has.
import { toGrey, toJpeg, toPng, toRgb, toRgba } from '@rx-v4l2/picture';
import { of } from 'rxjs';
import { last } from '../../../test-support/observe';
import { frameOf, noiseFrame } from '../../../test-support/pictures';

const SIZE = { width: 48, height: 48 };
const noise = (seed) => noiseFrame({ code: 'YUYV', ...SIZE, padding: 0, seed });

async function jpegOf(seed) {
  const { data } = await last(of(noise(seed)).pipe(toJpeg()));
  return frameOf({ code: 'MJPG', ...SIZE }, [data]);
}

// Square, so that a step of one has the same length as the result of another.
const operators = [toRgba, toRgb, toGrey, toJpeg, toPng].flatMap((operator) =>
  [{}, { rotate: 90 }, { width: 24 }, { mirror: true, width: 24 }].map((options) => operator(options)),
);

it('gives the same pictures all at once as one by one, and changes none that it has given', async () => {
  const frames = [noise(1), await jpegOf(2), noise(3), await jpegOf(4)];
  const jobs = frames.flatMap((frame) => operators.map((operator) => of(frame).pipe(operator)));
  const kept = [];
  const copies = [];
  for (const job of jobs) {
    const { data } = await last(job);
    kept.push(data);
    copies.push(Buffer.from(data));
  }
  const together = (await Promise.all(jobs.map(last))).map(({ data }) => data);

  const areRight = (pictures) => pictures.map((data, index) => data.equals(copies[index]));
  expect(areRight(kept)).not.toContain(false);
  expect(areRight(together)).not.toContain(false);
  expect(new Set([...kept, ...together].map((data) => data.buffer)).size).toBe(2 * jobs.length);
});

it('takes new memory only for the result, from the second frame on', () => {
  const convert = (seed) => of(noise(seed)).pipe(toGrey({ rotate: 90 }));
  convert(1).subscribe();
  const allocate = jest.spyOn(Buffer, 'allocUnsafeSlow');
  convert(2).subscribe();
  const lengths = allocate.mock.calls.map(([length]) => length);
  allocate.mockRestore();
  expect(lengths.filter((length) => length !== 48 * 48)).toEqual([]);
});

it('is done with a lent JPEG at once, even one that is decoded twice for a harmless warning', async () => {
  const [file] = (await jpegOf(5)).planes;
  const expected = await last(of(frameOf({ code: 'MJPG', ...SIZE }, [file])).pipe(toRgb()));
  const scan = file.indexOf(Buffer.from('ffda', 'hex'));
  const withStrayBytes = Buffer.concat([file.subarray(0, scan), Buffer.of(1, 2, 3), file.subarray(scan)]);
  const picture = last(of(frameOf({ code: 'MJPG', ...SIZE }, [withStrayBytes], { lent: true })).pipe(toRgb()));
  withStrayBytes.fill(0);
  expect((await picture).data.equals(expected.data)).toBe(true);
});
