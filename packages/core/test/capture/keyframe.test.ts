import { constants as c } from '@rx-v4l2/ioctl';
import { isKeyframe } from '../../src/capture/keyframe';
import { framesOfClip } from '../support/clips';

const units = (...bodies) => bodies.flatMap((body) => [0, 0, 0, 1, ...body]);
const [delimiter, sps, pps] = [
  [0x09, 0x10],
  [0x67, 0x42, 0x01, 0x65],
  [0x68, 0xce],
];

it.each([
  ['an IDR picture after its headers', 'H264', units(delimiter, sps, pps, [0x65, 0x88]), true],
  ['an IDR picture after a short start code', 'H264', [0, 0, 1, 0x25, 0x88], true],
  ['a predicted picture', 'H264', units([0x41, 0x9a]), false],
  ['a predicted picture that repeats the headers', 'H264', units(sps, pps, [0x41, 0x9a]), false],
  ['a picture at which a decoder recovers at once', 'H264', units([0x06, 6, 1, 0xc4], [0x41, 0x88]), true],
  ['a picture from which a decoder recovers later', 'H264', units([0x06, 6, 2, 0x0f, 0x40], [0x41, 0x9a]), false],
  ['headers alone', 'H264', units(sps, pps), undefined],
  ['a start code alone', 'H264', [0, 0, 1], undefined],
  ['an IDR picture', 'HEVC', units([0x40, 1], [0x26, 1]), true],
  ['a predicted picture', 'HEVC', units([0x02, 1]), false],
  ['a keyframe', 'VP80', [0x10, 2, 0], true],
  ['a predicted picture', 'VP80', [0x11, 2, 0], false],
  ['any picture', 'MJPG', [0xff, 0xd8], true],
])('reads %s in %s from its bytes', (_, code, bytes, keyframe) => {
  expect(framesOfClip(code, [bytes]).map((frame) => frame.keyframe)).toEqual([keyframe]);
});

it('is absent from a frame that is not compressed', () => {
  expect(framesOfClip('GREY', [[0, 0, 1, 0x65]])[0]).not.toHaveProperty('keyframe');
  expect(isKeyframe('YUYV', new Uint8Array(4), c.V4L2_BUF_FLAG_KEYFRAME)).toBeUndefined();
});

it("follows the driver's flags only where the bytes do not say", () => {
  const flags = [c.V4L2_BUF_FLAG_KEYFRAME, c.V4L2_BUF_FLAG_PFRAME, c.V4L2_BUF_FLAG_BFRAME, 0];
  expect(flags.map((flag) => isKeyframe('VP90', new Uint8Array(4), flag))).toEqual([true, false, false, undefined]);
  expect(isKeyframe('H264', Uint8Array.from(units([0x41, 0x9a])), c.V4L2_BUF_FLAG_KEYFRAME)).toBe(false);
});
