import { camera, describeFormat, type CameraRequest, type ScopeOptions } from '@rx-v4l2/core';
import { toJpeg, type Picture } from '@rx-v4l2/picture';
import {
  BehaviorSubject,
  catchError,
  distinctUntilKeyChanged,
  EMPTY,
  ignoreElements,
  share,
  startWith,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';

export interface Status {
  readonly request: CameraRequest;
  readonly state: 'waiting' | 'live' | 'failed';
  readonly text: string;
  readonly size?: string;
}

const SILENCE_MS = 3000;

/** The one stream that all browsers share. The camera runs only while someone is watching. */
export class LiveView {
  readonly requests = new BehaviorSubject<CameraRequest>({ width: 1280, height: 720 });
  readonly pictures: Observable<Picture>;
  private readonly status = new BehaviorSubject<Status>({ request: this.requests.value, state: 'waiting', text: '' });
  readonly statuses = this.status.pipe(distinctUntilKeyChanged('text'));

  constructor(options: ScopeOptions) {
    this.pictures = this.requests.pipe(
      switchMap((request) => {
        this.status.next({ request, state: 'waiting', text: 'Starting…' });
        // With `reconnect`, an unplug is only a pause. The last picture must not pass for a live one meanwhile.
        const silence = timer(SILENCE_MS).pipe(
          tap(() => this.status.next({ request, state: 'waiting', text: 'No picture. Waiting for the camera…' })),
          ignoreElements(),
        );
        return camera(request, { ...options, reconnect: true, newestOnly: true }).pipe(
          tap(({ format }) =>
            this.status.next({
              request,
              state: 'live',
              text: describeFormat(format),
              size: `${format.width}x${format.height}`,
            }),
          ),
          toJpeg(),
          switchMap((picture) => silence.pipe(startWith(picture))),
          // One failure must not end the page: the next choice starts afresh.
          catchError((error: Error) => {
            this.status.next({ request, state: 'failed', text: error.message });
            return EMPTY;
          }),
        );
      }),
      share(),
    );
  }
}
