import type { Frame } from '@rx-v4l2/core';
import { defer, map, type Observable, type OperatorFunction } from 'rxjs';
import { join } from './bytes';
import type { Picture } from './picture';
import { show } from './size-options';
import { codecOf, withStartCodes, type EncodedFrame } from './video/h264';
import { mp4Header } from './video/mp4';
import { toFragments } from './video/to-fragments';
import { toH264 } from './video/to-h264';
import { readVideoOptions, type VideoOptions } from './video/video-options';

/** The argument of {@link toVideo}. */
export interface VideoStreamOptions extends VideoOptions {
  /**
   * - `mp4`, unless given: fragmented MP4, for a `<video>` element or Media Source Extensions.
   * - `h264`: bare frames with start codes, for WebRTC or WebCodecs. What is encoded here has the baseline profile.
   */
  readonly format?: 'mp4' | 'h264';
}

/** One frame of video. The `data` of all of them, in order, is a whole stream. */
export interface VideoChunk {
  /** The first one begins with `header`. */
  readonly data: ReturnType<Uint8Array['slice']>;
  /** Whether a viewer can join here. */
  readonly keyframe: boolean;
  /** What a viewer that joins later needs before its first keyframe. It is empty for bare H.264. */
  readonly header: ReturnType<Uint8Array['slice']>;
  /** As browsers want it named, such as `avc1.64001f`. */
  readonly codec: string;
  /** When the frame was captured, in milliseconds. */
  readonly timestamp: number;
}

function asBareH264(frame: EncodedFrame): VideoChunk {
  const { units, keyframe, timestamp } = frame;
  return { data: join(withStartCodes(units)), keyframe, header: join([]), codec: codecOf(frame), timestamp };
}

function asMp4(frames: Observable<EncodedFrame>): Observable<VideoChunk> {
  return defer(() => {
    let stream: Pick<VideoChunk, 'header' | 'codec'> | undefined;
    return frames.pipe(
      toFragments(0),
      map(({ pieces, first }, index) => {
        stream ??= { header: mp4Header(first), codec: codecOf(first) };
        const data = join(index === 0 ? [stream.header, ...pieces] : pieces);
        return { data, keyframe: first.keyframe, ...stream, timestamp: first.timestamp };
      }),
    );
  });
}

/**
 * Turns frames or pictures into live H.264, with ffmpeg. It follows their timestamps, and drops frames when the encoder
 * is behind. A camera's own H.264 is not encoded again, unless an option changes the picture.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { toVideo } from '@rx-v4l2/picture';
 *
 * // node program.js | ffplay -
 * camera({ width: 1280, height: 720 })
 *   .pipe(toVideo())
 *   .subscribe(({ data }) => process.stdout.write(data));
 * ```
 */
export function toVideo(options: VideoStreamOptions = {}): OperatorFunction<Frame | Picture, VideoChunk> {
  const settings = readVideoOptions(options, ['format']);
  const { format = 'mp4' } = options;
  if (format === 'mp4') return (frames) => frames.pipe(toH264({ ...settings, purpose: 'viewer' }), asMp4);
  if (format === 'h264') return (frames) => frames.pipe(toH264({ ...settings, purpose: 'call' }), map(asBareH264));
  throw new RangeError(`format must be 'mp4' or 'h264', not ${show(format)}`);
}
