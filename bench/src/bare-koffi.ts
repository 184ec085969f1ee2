// The walk of modes.c as the tightest loop over koffi, with no library and no results: what JavaScript cannot go below.
import { closeSync, openSync } from 'node:fs';
import { constants, ioctls, linuxKernel } from '@rx-v4l2/ioctl';
import koffi from 'koffi';

export function withBareWalk<T>(path: string, use: (walk: () => number) => Promise<T>): Promise<T> {
  const ioctl = koffi.load(null).func('int ioctl(int, int, void *)') as (...call: [number, number, bigint]) => number;
  const fd = openSync(path, 'r+');
  const lists = [ioctls.VIDIOC_ENUM_FMT, ioctls.VIDIOC_ENUM_FRAMESIZES, ioctls.VIDIOC_ENUM_FRAMEINTERVALS].map(
    (one) => {
      const words = new Uint32Array(new ArrayBuffer(one.struct.size(linuxKernel.abi)));
      return { words, request: one.request(linuxKernel.abi) | 0, address: koffi.address(words) };
    },
  );
  const [codes, sizes, intervals] = lists as [(typeof lists)[0], (typeof lists)[0], (typeof lists)[0]];
  const [code, size, interval] = [codes.words, sizes.words, intervals.words];
  code[1] = constants.V4L2_BUF_TYPE_VIDEO_CAPTURE;

  // The first word of each struct is its index. The others are the pixel format, the width and the height.
  function walk(): number {
    let modes = 0;
    for (code[0] = 0; ioctl(fd, codes.request, codes.address) === 0; code[0]++) {
      size[1] = interval[1] = code[11] ?? 0;
      for (size[0] = 0; ioctl(fd, sizes.request, sizes.address) === 0; size[0]++) {
        interval[2] = size[3] ?? 0;
        interval[3] = size[4] ?? 0;
        for (interval[0] = 0; ioctl(fd, intervals.request, intervals.address) === 0; interval[0]++) modes++;
      }
    }
    return modes;
  }
  return use(walk).finally(() => closeSync(fd));
}
