import { printable, type Frame } from '@rx-v4l2/core';
import { delay, merge, Observable, ReplaySubject, takeUntil, type OperatorFunction } from 'rxjs';
import type { Picture } from './picture';
import { show } from './size-options';
import { Recording, type VideoProgress } from './video/recording';
import { toFragments } from './video/to-fragments';
import { toH264 } from './video/to-h264';
import { readVideoOptions, type VideoOptions } from './video/video-options';

/** A recording that is cut off loses its open fragment. Shorter ones would make a long file slow to open. */
const FRAGMENT_MS = 500;
/** How long ffmpeg has, after an unsubscribe, for the frames that it was given. */
const GRACE_MS = 500;

/**
 * Records frames or pictures as H.264 in an MP4 file, with ffmpeg. It emits its progress about twice a second, and
 * completes when the file is closed. The clip is as long as the time that it shows, and still plays if it is cut off.
 * An older file of that name is replaced only once there is video to put in its place.
 *
 * To end a recording, end the frames, with `take` or `takeUntil` before this operator. An unsubscribe closes the file
 * too, but does not tell when.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { saveVideo } from '@rx-v4l2/picture';
 * import { takeUntil, timer } from 'rxjs';
 *
 * camera({ width: 1280, height: 720 })
 *   .pipe(takeUntil(timer(3000)), saveVideo('clip.mp4'))
 *   .subscribe({ complete: () => console.log('Saved') });
 * ```
 */
export function saveVideo(file: string, options: VideoOptions = {}): OperatorFunction<Frame | Picture, VideoProgress> {
  if (typeof file !== 'string' || file === '' || file.includes('\0'))
    throw new TypeError(`file must be the path of a file, not ${printable(show(file))}`);
  const settings = { ...readVideoOptions(options), purpose: 'file' } as const;

  return (frames) =>
    new Observable<VideoProgress>((subscriber) => {
      const unsubscribed = new ReplaySubject<void>(1);
      const failed = new ReplaySubject<void>(1);
      const recording = new Recording(file, {
        next: (progress) => subscriber.next(progress),
        error: (error) => {
          failed.next();
          subscriber.error(error);
        },
        complete: () => subscriber.complete(),
      });
      subscriber.add(() => unsubscribed.next());
      // This is not tied to the subscriber, so that the frames on their way still reach the file.
      frames
        .pipe(
          takeUntil(unsubscribed),
          toH264(settings, () => recording.hasRoom),
          takeUntil(merge(failed, unsubscribed.pipe(delay(GRACE_MS)))),
          toFragments(FRAGMENT_MS),
        )
        .subscribe(recording);
    });
}
