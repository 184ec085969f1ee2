import { execFileSync } from 'node:child_process';
import { ffmpegInput, readableFormats, toRgba } from '@rx-v4l2/picture';
import { of } from 'rxjs';
import { one, per } from '../../../test-support/observe';
import { noiseFrame } from '../../../test-support/pictures';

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
