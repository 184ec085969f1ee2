// v4l2-camera-ts has no call that lists modes, so this walks them with the structs and the ioctl of its own binding.
import { openSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Entry {
  index: number;
  pixelformat: number;
  union: { discrete: { width: number; height: number; numerator: number; denominator: number } };
  ref(): Buffer;
}

type Structs = Record<'v4l2_fmtdesc' | 'v4l2_frmsizeenum' | 'v4l2_frmivalenum', new (fields: object) => Entry>;

export function rivalWalk(folder: string, path: string): () => number {
  const require = createRequire(`${folder}/node_modules/v4l2-camera-ts/`);
  const { v4l2_ioctl: call } = require('libv4l2-ts/dist/libv4l2') as {
    v4l2_ioctl: (fd: number, request: number, argument: Buffer) => void;
  };
  const api = require('libv4l2-ts/dist/videodev2') as Structs & { ioctl: Record<string, number> };
  // Not its v4l2_open, with which libv4l would add formats of its own.
  const fd = openSync(path, 'r+');

  function each(request: string, entry: Entry, visit: (entry: Entry) => void): void {
    for (let index = 0; ; index++) {
      entry.index = index;
      try {
        call(fd, api.ioctl[request] ?? 0, entry.ref());
      } catch {
        return;
      }
      visit(entry);
    }
  }

  return () => {
    const modes: number[][] = [];
    each('VIDIOC_ENUM_FMT', new api.v4l2_fmtdesc({ type: 1 }), ({ pixelformat: pixel_format }) =>
      each('VIDIOC_ENUM_FRAMESIZES', new api.v4l2_frmsizeenum({ pixel_format }), (size) => {
        const { width, height } = size.union.discrete;
        each('VIDIOC_ENUM_FRAMEINTERVALS', new api.v4l2_frmivalenum({ pixel_format, width, height }), (interval) => {
          const { numerator, denominator } = interval.union.discrete;
          modes.push([pixel_format, width, height, numerator, denominator]);
        });
      }),
    );
    return modes.length;
  };
}
