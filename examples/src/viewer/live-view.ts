import { randomUUID } from 'node:crypto';
import { camera, describeFormat, V4l2Error, type CameraRequest, type ScopeOptions } from '@rx-v4l2/core';
import { toJpeg } from '@rx-v4l2/picture';
import {
  BehaviorSubject,
  filter,
  firstValueFrom,
  ignoreElements,
  map,
  NEVER,
  ReplaySubject,
  retry,
  share,
  startWith,
  switchMap,
  takeUntil,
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

export interface LivePicture {
  readonly id: string;
  readonly data: Uint8Array;
}

const SILENCE_MS = 3000;
const RETRY_MS = 1000;
/** Short, since a request that waits keeps one of the browser's few connections. */
const WAIT_MS = 250;
/** How long the camera runs after the last request for a picture. */
const LINGER_MS = 3000;

/** The one stream that all browsers share. The camera runs only while someone is watching. */
export class LiveView {
  readonly requests = new BehaviorSubject<CameraRequest>({ width: 1280, height: 720 });
  status: Status = { request: this.requests.value, state: 'waiting', text: '' };
  private readonly pictures: Observable<LivePicture>;

  constructor(private readonly options: ScopeOptions) {
    this.pictures = this.requests.pipe(
      switchMap((request) => this.picturesFor(request)),
      share({ connector: () => new ReplaySubject<LivePicture>(1), resetOnRefCountZero: () => timer(LINGER_MS) }),
    );
  }

  /** The newest picture, unless it has this id and no other comes soon. A slow browser so misses some, and holds up no one. */
  pictureAfter(id: string | null): Promise<LivePicture | undefined> {
    const others = this.pictures.pipe(filter((picture) => picture.id !== id));
    return firstValueFrom(others.pipe(takeUntil(timer(WAIT_MS))), { defaultValue: undefined });
  }

  private picturesFor(request: CameraRequest): Observable<LivePicture> {
    const report = (status: Omit<Status, 'request'>): void => {
      this.status = { request, ...status };
    };
    report({ state: 'waiting', text: 'Starting…' });
    // With `reconnect`, an unplug is only a pause. The last picture must not pass for a live one meanwhile.
    const silence = timer(SILENCE_MS).pipe(
      tap(() => report({ state: 'waiting', text: 'No picture. Waiting for the camera…' })),
      ignoreElements(),
    );
    return camera(request, { ...this.options, reconnect: true, newestOnly: true }).pipe(
      tap(({ format }) =>
        report({ state: 'live', text: describeFormat(format), size: `${format.width}x${format.height}` }),
      ),
      toJpeg(),
      map(({ data }) => ({ id: randomUUID(), data })),
      switchMap((picture) => silence.pipe(startWith(picture))),
      // A failure must not end the page. A camera that is missing, busy or silent may recover; for anything else, the
      // next choice starts afresh.
      retry({
        delay: (error: Error) => {
          report({ state: 'failed', text: error.message });
          return error instanceof V4l2Error ? timer(RETRY_MS) : NEVER;
        },
      }),
    );
  }
}
