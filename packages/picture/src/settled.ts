import type { Frame } from '@rx-v4l2/core';
import { asyncScheduler, concatMap, defer, EMPTY, from, map, of } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import { asFrame } from './as-frame';
import { checkFormat, owned } from './formats';
import type { Picture } from './picture';
import { Steadiness } from './steady/steadiness';

const PATIENCE_MS = 3000;
const PATIENCE_FRAMES = 30;
/** A lens's search takes up to 50 frames, and a frame from the middle of it is more blurred than any other. */
const PATIENCE_FRAMES_WITH_LENS = 60;

const isFocusing = ({ sensor }: Frame): boolean =>
  sensor?.focus !== undefined && !sensor.notAutomatic.focus && !sensor.settled;

const keep = <T extends Frame | Picture>(input: T): T => ('planes' in input ? owned(input as T & Frame) : input);

/** Gives a function that is told of each frame as it comes, and says whether the wait has been long enough. */
function patience(): (frame: Frame) => boolean {
  let first: { timestamp: number; arrival: number } | undefined;
  let count = 0;
  return (frame) => {
    const { timestamp } = frame;
    // Some drivers' timestamps stand still, so the time that passes here counts too.
    const arrival = asyncScheduler.now();
    first ??= { timestamp, arrival };
    count++;
    const frames = isFocusing(frame) ? PATIENCE_FRAMES_WITH_LENS : PATIENCE_FRAMES;
    return count > frames && Math.max(timestamp - first.timestamp, arrival - first.arrival) >= PATIENCE_MS;
  };
}

/**
 * Drops frames until their brightness, colour and focus are steady, and passes on every frame from then on. It works on
 * any camera. A picture that is all white or all black is not steady. It gives up, and passes frames on, after three
 * seconds or 30 frames, whichever is later; 60 frames while `camera()` is focusing a lens.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { camera } from '@rx-v4l2/core';
 * import { settled, toPng } from '@rx-v4l2/picture';
 * import { first } from 'rxjs';
 *
 * camera()
 *   .pipe(settled(), toPng(), first())
 *   .subscribe(({ data }) => writeFileSync('photo.png', data));
 * ```
 */
export function settled<T extends Frame | Picture>(): MonoTypeOperatorFunction<T> {
  return (frames) =>
    defer(() => {
      const steadiness = new Steadiness();
      const hasWaitedEnough = patience();
      let isOpen = false;
      let hasGivenUp = false;
      /** A JPEG is decoded off the event loop, and the frames that come meanwhile wait their turn. */
      let isDecoding = false;

      function arrive(input: T): { frame: T; isLate: boolean } {
        const frame = asFrame(input);
        checkFormat(frame.format);
        hasGivenUp ||= hasWaitedEnough(frame);
        return { frame: isDecoding ? keep(input) : input, isLate: hasGivenUp };
      }

      function judge({ frame, isLate }: ReturnType<typeof arrive>): Observable<T> {
        if (isOpen || isLate) return of(frame);
        if (hasGivenUp) return EMPTY;
        const verdict = steadiness.isSteady(asFrame(frame));
        if (typeof verdict === 'boolean') {
          isOpen = verdict;
          return verdict ? of(frame) : EMPTY;
        }
        const kept = keep(frame);
        isDecoding = true;
        return from(verdict).pipe(
          concatMap((isSteady) => {
            isDecoding = false;
            isOpen = isSteady;
            return isSteady ? of(kept) : EMPTY;
          }),
        );
      }

      return frames.pipe(map(arrive), concatMap(judge));
    });
}
