import { Observable, type OperatorFunction } from 'rxjs';
import { Fragmenter, type Fragment } from './fragmenter';
import type { EncodedFrame } from './h264';

/** Fragments of about `length` milliseconds, or with 0 one for each frame. An error comes after the last fragment. */
export function toFragments(length: number): OperatorFunction<EncodedFrame, Fragment> {
  return (frames) =>
    new Observable<Fragment>((subscriber) => {
      const fragmenter = new Fragmenter(length);
      let stall: NodeJS.Timeout | undefined;

      function emit(fragment: Fragment | undefined): void {
        if (fragment) subscriber.next(fragment);
      }

      subscriber.add(() => clearTimeout(stall));
      // Linked before subscribing, so that an unsubscribe reaches a source that is still emitting synchronously.
      new Observable<EncodedFrame>((inner) => {
        subscriber.add(inner);
        frames.subscribe(inner);
      }).subscribe({
        next(frame) {
          // What came before a camera was unplugged must not wait in memory for its return.
          clearTimeout(stall);
          if (length > 0) stall = setTimeout(() => emit(fragmenter.cut()), length);
          emit(fragmenter.add(frame));
        },
        error(error: unknown) {
          emit(fragmenter.finish());
          subscriber.error(error);
        },
        complete() {
          emit(fragmenter.finish());
          subscriber.complete();
        },
      });
    });
}
