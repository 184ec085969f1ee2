import type { Frame } from '@rx-v4l2/core';
import { ignoreElements, Observable, tap, type OperatorFunction } from 'rxjs';
import { asFrame } from '../as-frame';
import { checkFormat } from '../formats';
import type { Picture } from '../picture';
import { VideoClock } from './clock';
import type { Coder } from './coder';
import { coderFor } from './coders';
import type { EncodedFrame } from './h264';
import type { VideoSettings } from './video-options';

/**
 * Makes frames into H.264. An error waits until the frames before it are out. Frames are dropped while `hasRoom` says
 * that the subscriber is behind.
 */
export function toH264(
  settings: VideoSettings,
  hasRoom: () => boolean = () => true,
): OperatorFunction<Frame | Picture, EncodedFrame> {
  return (frames) =>
    new Observable<EncodedFrame>((subscriber) => {
      const clock = new VideoClock();
      let coder: Coder | undefined;
      let failure: { error: unknown } | undefined;

      const output = {
        next: (frame: EncodedFrame): void => subscriber.next(frame),
        error: (error: unknown): void => subscriber.error(failure ? failure.error : error),
        complete: (): void => (failure ? subscriber.error(failure.error) : subscriber.complete()),
      };

      function end(): void {
        if (coder) coder.end();
        else output.complete();
      }

      // A bad frame ends the source at once, which frees the camera while ffmpeg finishes.
      const accepted = new Observable<never>((inner) => {
        subscriber.add(inner);
        frames
          .pipe(
            tap((input) => {
              const frame = asFrame(input);
              checkFormat(frame.format);
              coder ??= coderFor(frame, settings, output);
              coder.add(frame, clock.stamp(frame, performance.now()), hasRoom());
            }),
            ignoreElements(),
          )
          .subscribe(inner);
      });

      subscriber.add(() => coder?.stop());
      accepted.subscribe({
        error(error: unknown) {
          failure = { error };
          end();
        },
        complete: end,
      });
    });
}
