import type { Frame } from '@rx-v4l2/core';
import { Observable, type OperatorFunction } from 'rxjs';
import { DamageCount, DamagedFrame } from './damage';
import { asFrame } from './as-frame';
import { checkUndamaged, layoutOf, owned } from './formats';
import type { Picture, Pixels } from './picture';

/**
 * Makes an operator that works on one frame at a time, keeps only the newest of those that come meanwhile, and skips
 * damaged ones. `work` must be done with the frame's bytes when it returns, even if it returns a Promise.
 */
export function oneAtATime(
  work: (frame: Frame) => Pixels | Promise<Pixels>,
): OperatorFunction<Frame | Picture, Picture> {
  return (frames) =>
    new Observable<Picture>((subscriber) => {
      const damage = new DamageCount();
      let waiting: Frame | undefined;
      let latestTimestamp = 0;
      let isBusy = false;
      let hasEnded = false;

      function noteFailure(error: unknown): void {
        if (!(error instanceof DamagedFrame)) throw error;
        damage.addDamaged(error.message, latestTimestamp);
      }

      /** Runs a step, and then starts whatever has come due. */
      function settle(step?: () => void): void {
        try {
          try {
            step?.();
          } catch (error) {
            noteFailure(error);
          }
          if (isBusy || subscriber.closed) return;
          const next = waiting;
          waiting = undefined;
          if (next) return settle(() => start(next));
          if (!hasEnded) return;
          damage.checkEnd();
          subscriber.complete();
        } catch (error) {
          subscriber.error(error);
        }
      }

      function start(frame: Frame): void {
        const { sequence, timestamp } = frame;
        const emit = (pixels: Pixels): void => {
          damage.addPicture();
          subscriber.next({ ...pixels, sequence, timestamp });
        };
        const result = work(frame);
        if (!('then' in result)) return emit(result);
        isBusy = true;
        // It stays busy while it emits, so that a frame which the subscriber sends meanwhile cannot jump the queue.
        const finish = (step: () => void): void => {
          settle(step);
          isBusy = false;
          settle();
        };
        result.then(
          (pixels) => finish(() => emit(pixels)),
          (error: unknown) => finish(() => noteFailure(error)),
        );
      }

      function accept(frame: Frame): void {
        layoutOf(frame.format);
        latestTimestamp = frame.timestamp;
        // Most frames are passed over while it is busy, so damaged ones among them say nothing of how many came in a row.
        if (isBusy && frame.error) return;
        checkUndamaged(frame);
        if (isBusy) waiting = owned(frame);
        else start(frame);
      }

      // Linked before subscribing, so that an unsubscribe reaches a source that is still emitting synchronously.
      new Observable<Frame | Picture>((inner) => {
        subscriber.add(inner);
        frames.subscribe(inner);
      }).subscribe({
        next: (input) => settle(() => accept(asFrame(input))),
        error: (error: unknown) => subscriber.error(error),
        complete: () => settle(() => (hasEnded = true)),
      });
    });
}
