import { describeFormat, type Frame, type Settings } from '@rx-v4l2/core';
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import { encodingOf, isLimitedRange, type Encoding } from './convert/colour';
import { isSequential } from './convert/convert';
import type { RawLayout } from './convert/lines';
import { checkFormat, layoutOf } from './formats';
import { develop } from './stages/develop';
import { readUncompressed } from './stages/read';
import { place } from './stages/place';
import { unlessDamaged, withoutPadding } from './without-padding';

/** What {@link ffmpegInput} gives. */
export interface FfmpegInput {
  /** The arguments with which ffmpeg or ffplay reads the stream from its standard input. Add the output's after them. */
  readonly args: string[];
  /** What to write for a frame, or `undefined` for a damaged one. A frame of another format or size is an error. */
  bytesOf(this: void, frame: Frame): Uint8Array | undefined;
}

const demuxers: Partial<Record<string, string>> = { MJPG: 'mjpeg', JPEG: 'mjpeg', H264: 'h264', HEVC: 'hevc' };

/** ffmpeg's name for each layout that it shares with V4L2. */
const pixelFormats: Readonly<Record<string, readonly string[]>> = {
  yuyv422: ['YUYV'],
  yvyu422: ['YVYU'],
  uyvy422: ['UYVY'],
  nv12: ['NV12', 'NM12'],
  nv21: ['NV21', 'NM21'],
  nv24: ['NV24'],
  nv42: ['NV42'],
  yuv420p: ['YU12', 'YM12'],
  yuv422p: ['422P', 'YM16'],
  yuv444p: ['YM24'],
  rgb24: ['RGB3'],
  bgr24: ['BGR3'],
  bgr0: ['AR24', 'XR24', 'BGR4'],
  rgb0: ['AB24', 'XB24'],
  '0rgb': ['BA24', 'BX24', 'RGB4'],
  '0bgr': ['RA24', 'RX24'],
  rgb565le: ['RGBP'],
  rgb565be: ['RGBR'],
  gray: ['GREY'],
  gray10le: ['Y10 '],
  gray12le: ['Y12 '],
  gray16le: ['Y16 '],
};

const matrices: Partial<Record<Encoding, string>> = {
  '601': 'smpte170m',
  '709': 'bt709',
  bt2020: 'bt2020nc',
  smpte240m: 'smpte240m',
};

/** How to tell ffmpeg of raw frames, if it reads them as they are. */
function describeRaw(format: Format): string[] | undefined {
  const name = Object.keys(pixelFormats).find((one) => pixelFormats[one]?.includes(format.code));
  if (!name || isSequential(format)) return undefined;
  if (traitsOf(format.code).family !== 'yuv') return isLimitedRange(format) ? undefined : [name];
  const matrix = matrices[encodingOf(format)];
  return matrix ? [name, '-colorspace', matrix, '-color_range', isLimitedRange(format) ? 'tv' : 'pc'] : undefined;
}

/**
 * ffmpeg rounds arrival times to the rate that it is told, which is otherwise 25. It also repeats frames up to that rate
 * for some outputs, so a much higher one would swamp an encoder.
 */
const FASTEST_UNSTATED_RATE = 120;

function describeTiming({ interval, field }: Settings): string[] {
  if (!interval) return ['-framerate', String(FASTEST_UNSTATED_RATE), '-use_wallclock_as_timestamps', '1'];
  // The interval is that of a whole frame, and alternate fields come one at a time.
  const pictures = field === 'alternate' ? 2 : 1;
  return ['-framerate', `${pictures * interval.denominator}/${interval.numerator}`];
}

/** ffmpeg was told the format's width and height, so a quarter turn cannot be made. */
function rgbaOfSameShape(frame: Frame, layout: RawLayout): Uint8Array {
  const image = readUncompressed(frame, layout, {});
  const finished = develop({ ...image, rotation: image.rotation === 180 ? 180 : 0 });
  return place(finished).data;
}

/**
 * How to give a stream to an ffmpeg of your own; {@link saveVideo} needs none of this.
 *
 * Frames go in their own format where ffmpeg reads that, and otherwise as RGBA. A raw
 * sensor's Bayer frames are developed on the way.
 *
 * @param format - The `format` of a frame from `camera()`, or what `negotiate` emitted. Its `interval` is the frame
 * rate. Without one, ffmpeg is told to time each frame as it arrives, up to 120 a second. Put `-fps_mode vfr` among
 * the output's arguments then, or ffmpeg may repeat frames to fill that rate.
 *
 * @example
 * ```ts
 * import { spawn } from 'node:child_process';
 * import { camera } from '@rx-v4l2/core';
 * import { ffmpegInput } from '@rx-v4l2/picture';
 * import { first } from 'rxjs';
 *
 * camera()
 *   .pipe(first())
 *   .subscribe((frame) => {
 *     const { args, bytesOf } = ffmpegInput(frame.format);
 *     spawn('ffmpeg', [...args, 'photo.webp']).stdin.end(bytesOf(frame));
 *   });
 * ```
 */
export function ffmpegInput(format: Settings): FfmpegInput {
  checkFormat(format);
  const { code, width, height } = format;
  const demuxer = demuxers[code];
  const layout = demuxer ? undefined : (layoutOf(format) as RawLayout);
  const native = layout && describeRaw(format);
  const data = demuxer
    ? [demuxer]
    : ['rawvideo', '-video_size', `${width}x${height}`, '-pixel_format', ...(native ?? ['rgb0'])];
  return {
    args: ['-f', ...data, ...describeTiming(format), '-i', 'pipe:0'],
    bytesOf: (frame) => {
      const [expected, given] = [format, frame?.format].map((one) => describeFormat({ ...one, interval: undefined }));
      if (given !== expected) throw new RangeError(`ffmpeg was told of ${expected}, and this frame is ${given}`);
      return layout && !native ? unlessDamaged(frame, () => rgbaOfSameShape(frame, layout)) : withoutPadding(frame);
    },
  };
}
