import { readPictureOptions, type PictureOptions } from '../picture-options';
import { checkWholeNumber, show } from '../size-options';

/** What {@link toVideo} and {@link saveVideo} take. An odd width or height is rounded down, since 4:2:0 has none. */
export interface VideoOptions extends PictureOptions {
  /**
   * The most bits a second, from 10,000 to 500 million. Unless given, software keeps the quality constant. It has no
   * effect on a camera's own H.264 that is passed through.
   */
  readonly bitrate?: number;
  /** The program to run, version 5.1 or later. Unless given, `ffmpeg` on the PATH. */
  readonly ffmpeg?: string;
  /** `false` encodes in software, with no trial of the machine's hardware encoders. */
  readonly hardware?: boolean;
}

export interface VideoSettings {
  readonly picture: PictureOptions;
  readonly bitrate: number | undefined;
  readonly ffmpeg: string;
  readonly hardware: boolean;
  /** A file can wait for a frame, a viewer cannot, and a WebRTC call needs the baseline profile too. */
  readonly purpose: 'file' | 'viewer' | 'call';
}

/** `others` are the names of the operator's own options. */
export function readVideoOptions(
  options: VideoOptions,
  others: readonly string[] = [],
): Omit<VideoSettings, 'purpose'> {
  const picture = readPictureOptions(options, [...others, 'bitrate', 'ffmpeg', 'hardware']);
  const { bitrate, ffmpeg = 'ffmpeg', hardware = true } = options;
  checkWholeNumber('bitrate', bitrate, 10_000, 500_000_000);
  if (typeof ffmpeg !== 'string' || ffmpeg === '' || ffmpeg.includes('\0'))
    throw new TypeError(`ffmpeg must be the name or the path of a program, not ${show(ffmpeg)}`);
  if (typeof hardware !== 'boolean') throw new TypeError(`hardware must be true or false, not ${show(hardware)}`);
  return { picture, bitrate, ffmpeg, hardware };
}
