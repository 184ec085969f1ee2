import { camera, describeFormat, V4l2Error, type CameraRequest, type ScopeOptions } from '@rx-v4l2/core';
import { toJpeg, type Picture } from '@rx-v4l2/picture';
import {
  BehaviorSubject,
  distinctUntilKeyChanged,
  ignoreElements,
  NEVER,
  retry,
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
const RETRY_MS = 1000;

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
          // A failure must not end the page. A camera that is missing, busy or silent may recover; for anything
          // else, the next choice starts afresh.
          retry({
            delay: (error: Error) => {
              this.status.next({ request, state: 'failed', text: error.message });
              return error instanceof V4l2Error ? timer(RETRY_MS) : NEVER;
            },
          }),
        );
      }),
      share(),
    );
  }
}
