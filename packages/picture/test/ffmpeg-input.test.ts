import { execFileSync } from 'node:child_process';
import { ffmpegInput, readableFormats, toRgba, withoutPadding } from '@rx-v4l2/picture';
import { of } from 'rxjs';
import { one, per } from '../../../test-support/observe';
import { frameOf, noiseFrame } from '../../../test-support/pictures';

const size = { width: 16, height: 4, padding: 4, seed: 1 };
const isNative = (code) => code === 'AB24' || !ffmpegInput(noiseFrame({ code, ...size }).format).args.includes('rgb0');
const native = readableFormats.filter((code) => !/JP/.test(code) && isNative(code));

it.each([
  ...native.map((code) => ({ code })),
  { code: 'NV12', colorspace: 'rec709' },
  { code: 'YUYV', colorspace: 'jpeg' },
  { code: 'pRAA' },
  { code: 'YV12' },
])('has ffmpeg see in %j what toRgba sees', (format) => {
  const frame = noiseFrame({ ...size, ...format });
  // Colours this far from the edge of the gamut are treated alike by any converter.
  for (const plane of frame.planes)
    plane.forEach((byte, at) => (plane[at] = /^Y1[02]/.test(format.code) && at % 2 ? 1 : 80 + (byte % 96)));
  const { args, bytesOf } = ffmpegInput({ ...frame.format, interval: per(30) });
  const output = ['-sws_flags', 'neighbor+full_chroma_int+accurate_rnd', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'];
  const theirs = execFileSync('ffmpeg', ['-v', 'error', ...args, ...output], { input: bytesOf(frame) });
  const ours = one(of(frame).pipe(toRgba())).data.filter((_, at) => at % 4 !== 3);
  expect(Math.max(...ours.map((value, at) => Math.abs(value - (theirs[at] ?? -99))))).toBeLessThanOrEqual(3);
});

it('states the rate, or has ffmpeg time the frames', () => {
  const format = { code: 'H264', width: 640, height: 480 };
  expect(ffmpegInput({ ...format, interval: per(30000, 1001) }).args.join(' ')).toBe(
    '-f h264 -framerate 30000/1001 -i pipe:0',
  );
  expect(ffmpegInput(format).args.join(' ')).toBe('-f h264 -use_wallclock_as_timestamps 1 -i pipe:0');
});

it('refuses a frame that ffmpeg would misread, and skips a damaged one', () => {
  const frame = noiseFrame({ code: 'YUYV', ...size });
  const { bytesOf } = ffmpegInput(frame.format);
  expect(() => bytesOf(noiseFrame({ code: 'YUYV', ...size, width: 8 }))).toThrow(
    'told of YUYV 16x4, and this frame is YUYV 8x4',
  );
  expect([bytesOf({ ...frame, error: true }), bytesOf({ ...frame, planes: [new Uint8Array(9)] })]).toEqual([
    undefined,
    undefined,
  ]);
});

it('gives the bytes of every plane without their padding', () => {
  const format = { code: 'NM12', width: 2, height: 2, planes: [{ bytesPerLine: 3 }, { bytesPerLine: 4 }] };
  const frame = frameOf(format, [Uint8Array.of(1, 2, 0, 3, 4, 0), Uint8Array.of(5, 6, 0, 0)]);
  expect([...withoutPadding(frame)]).toEqual([1, 2, 3, 4, 5, 6]);
  expect([...withoutPadding(frameOf({ code: 'H264', width: 2, height: 2 }, [Uint8Array.of(7)]))]).toEqual([7]);
});
