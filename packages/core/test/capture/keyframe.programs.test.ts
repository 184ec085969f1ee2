import { execFileSync } from 'node:child_process';
import { framesOfClip } from '../support/clips';

const run = (program, line, input) => execFileSync(program, `-v error ${line}`.split(' '), { input });

it.each([
  ['H264', '-c:v libx264 -f h264'],
  ['H264', '-c:v libx264 -x264-params open-gop=1:slices=3:aud=1 -f h264'],
  ['HEVC', '-c:v libx265 -x265-params log-level=none -f hevc'],
  ['VP80', '-c:v libvpx -f ivf'],
])('agrees with ffprobe on %s made with %s', (code, encoder) => {
  const stream = run('ffmpeg', `-f lavfi -i testsrc=size=128x96 -frames:v 20 -pix_fmt yuv420p -g 6 ${encoder} -`);
  const { packets } = JSON.parse(run('ffprobe', '-show_packets -of json -', stream));
  const header = code === 'VP80' ? 12 : 0;
  const clip = packets.map(({ pos, size }) => stream.subarray(Number(pos) + header).subarray(0, Number(size)));
  const expected = packets.map(({ flags }) => flags.includes('K'));
  expect(expected.filter(Boolean).length).toBeGreaterThan(2);
  expect(framesOfClip(code, clip).map(({ keyframe }) => keyframe)).toEqual(expected);
});
