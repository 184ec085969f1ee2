import { toFrameInterval, V4l2Error } from '@rx-v4l2/core';
import type { Fraction, Frame, ScopeOptions, WrittenFrame } from '@rx-v4l2/core';
import { catchError, concatMap, connect, defer, endWith, ignoreElements, interval, map, of } from 'rxjs';
import { ReplaySubject, startWith, switchMap, takeUntil, tap, throwError } from 'rxjs';
import type { MonoTypeOperatorFunction, Observable, OperatorFunction } from 'rxjs';
import type { Picture } from '../picture';
import { readPictureOptions, type PictureOptions } from '../picture-options';
import { show } from '../size-options';
import { toI420 } from '../video/to-i420';
import { feed } from './feed';
import { findLoopbacks } from './find-loopbacks';

/** The options of {@link toVirtualCamera}. */
export interface VirtualCameraOptions extends PictureOptions, ScopeOptions {
  /** The rate that readers are told of: the camera's, or else 30. Pictures are written as they come, whatever it is. */
  readonly frameRate?: number;
}

/** What {@link toVirtualCamera} emits for each frame that it writes. */
export interface VirtualCameraFrame extends WrittenFrame {
  /** The device that it is feeding. */
  readonly path: string;
}

const DEFAULT_RATE = 30;
/** Readers give up on a camera that sends nothing, and some want several frames before they show one. */
const REPEAT_MS = 250;

function checkRate(frameRate: unknown): void {
  if (frameRate === undefined || (typeof frameRate === 'number' && frameRate >= 1 && frameRate <= 1000)) return;
  throw new RangeError(`frameRate must be a number from 1 to 1000, not ${show(frameRate)}`);
}

function repeatWhileIdle(): MonoTypeOperatorFunction<Picture> {
  return connect((pictures) =>
    pictures.pipe(
      switchMap((picture) =>
        interval(REPEAT_MS).pipe(
          map(() => picture),
          startWith(picture),
        ),
      ),
      takeUntil(pictures.pipe(ignoreElements(), endWith(undefined))),
    ),
  );
}

/** Passes over each device that turns out to be in use, and fails as the last one does. */
function onFirstFree<T>(paths: readonly string[], use: (path: string) => Observable<T>): Observable<T> {
  const [path = '', ...rest] = paths;
  return use(path).pipe(
    catchError((error: unknown) => {
      const isInUse = error instanceof V4l2Error && error.kind === 'busy' && error.path === path;
      return isInUse && rest.length > 0 ? onFirstFree(rest, use) : throwError(() => error);
    }),
  );
}

/**
 * Feeds a v4l2loopback device, which browsers and other programs then see as a camera. It takes frames, or pictures from
 * `toRgba`, `toRgb` and `toGrey`. The first sets the size, rounded down to even, and later ones are fitted into that.
 * While none come, the last is repeated. The device is closed when the source ends or you unsubscribe.
 *
 * @param path - The device. Without it, the first v4l2loopback device that no other program is feeding.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { toVirtualCamera } from '@rx-v4l2/picture';
 *
 * camera({ width: 1280, height: 720 })
 *   .pipe(toVirtualCamera(undefined, { mirror: true }))
 *   .subscribe();
 * ```
 */
export function toVirtualCamera(
  path?: string,
  options: VirtualCameraOptions = {},
): OperatorFunction<Frame | Picture, VirtualCameraFrame> {
  if (path !== undefined && (typeof path !== 'string' || path === ''))
    throw new TypeError(`path must be a string such as '/dev/video10', or undefined, not ${show(path)}`);
  const checked = readPictureOptions(options, ['frameRate', 'kernel', 'offload', 'onTeardownError']);
  const { frameRate, kernel, offload, onTeardownError } = options;
  const scopeOptions = { kernel, offload, onTeardownError };
  checkRate(frameRate);

  function feedOneOf(paths: readonly string[], source: Observable<Frame | Picture>): Observable<VirtualCameraFrame> {
    let own: Fraction | undefined;
    const intervalOf = (): Fraction =>
      frameRate ? toFrameInterval(frameRate) : (own ?? toFrameInterval(DEFAULT_RATE));
    const write = (pictures: Observable<Picture>): Observable<VirtualCameraFrame> =>
      onFirstFree(paths, (chosen) =>
        feed(chosen, pictures, intervalOf, scopeOptions).pipe(map((written) => ({ ...written, path: chosen }))),
      );
    return source.pipe(
      tap((input) => (own ??= (input as { format?: { interval?: Fraction } } | undefined)?.format?.interval)),
      toI420(checked),
      repeatWhileIdle(),
      // The newest picture waits while the device is opened and set.
      connect(write, { connector: () => new ReplaySubject<Picture>(1) }),
    );
  }

  return (source) =>
    defer(() => (path === undefined ? findLoopbacks(scopeOptions) : of([path]))).pipe(
      concatMap((paths) => feedOneOf(paths, source)),
    );
}
