import { ffmpegInput, withoutPadding } from '@rx-v4l2/picture';
import { per } from '../../../test-support/observe';
import { frameOf, noiseFrame } from '../../../test-support/pictures';

const size = { width: 16, height: 4, padding: 4, seed: 1 };

it('states the rate, or has ffmpeg time the frames', () => {
  const format = { code: 'H264', width: 640, height: 480 };
  expect(ffmpegInput({ ...format, interval: per(30000, 1001) }).args.join(' ')).toBe(
    '-f h264 -framerate 30000/1001 -i pipe:0',
  );
  expect(ffmpegInput(format).args.join(' ')).toBe('-f h264 -framerate 120 -use_wallclock_as_timestamps 1 -i pipe:0');
});

it('states twice the rate for fields that come one at a time', () => {
  const { format } = noiseFrame({ code: 'YUYV', ...size });
  expect(ffmpegInput({ ...format, field: 'alternate', interval: per(25) }).args).toContain('50/1');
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
