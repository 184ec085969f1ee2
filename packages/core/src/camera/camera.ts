import { catchError, defer, isObservable, of, retry, switchMap, tap, throwError, type Observable } from 'rxjs';
import type { CapturedFrame, CaptureOptions } from '../capture/frame';
import { captureOptionNames, readCaptureOptions } from '../capture/frames';
import type { ScopeOptions } from '../runtime/options';
import { withScope } from '../runtime/with-scope';
import { flag, record } from '../values/arguments';
import { checkDevice } from './choose-camera';
import { CameraFollower, type Refusal } from './reconnect';
import { readSettings, settingNames, type CameraSettings } from './settings';
import { openCamera, type Camera } from './with-camera';

/** Which camera, and what to ask it for. */
export interface CameraRequest extends CameraSettings {
  /**
   * A camera's `id`; the path of one of its nodes, of a link to one, or of its media device; or part of its name. Without
   * it, the first of {@link cameras} that can meet the request. If it matches none or several, the error lists the cameras.
   */
  readonly device?: string;
}

/** The last argument of {@link camera}. */
export interface CameraOptions extends CaptureOptions, ScopeOptions {
  /**
   * After an unplug, waits for the same camera to come back, in any socket, and goes on with the latest request. Without
   * it, an unplug is an error of the kind `disconnected`. A camera that is missing from the start is an error either way.
   */
  readonly reconnect?: boolean;
}

const OPTIONS = [...captureOptionNames, 'reconnect', 'kernel', 'offload', 'onTeardownError'];

/**
 * Finds a camera, sets it up and emits its frames, until you unsubscribe. It negotiates with a webcam; on a board it
 * chooses a capture node and plans the pipeline. Each value of an Observable of requests sets the camera up anew.
 *
 * With no `code`, it prefers processed colour to grey and to Bayer data, and formats that `@rx-v4l2/picture` can read to
 * those that it cannot. A camera that sends nothing for ten seconds, or for `timeout`, is an error of the kind `timeout`.
 *
 * A raw sensor finds no exposure, white balance or focus of its own, so they are found for it; see `automatic`.
 *
 * @example
 * ```ts
 * import { camera } from '@rx-v4l2/core';
 * import { take } from 'rxjs';
 *
 * camera({ width: 1280, height: 720, frameRate: 'max' })
 *   .pipe(take(30))
 *   .subscribe(({ format, sequence }) => console.log(format.code, sequence));
 * ```
 */
export function camera(
  request: CameraRequest | Observable<CameraRequest> = {},
  options: CameraOptions = {},
): Observable<CapturedFrame> {
  // Shared by every subscription, so that `retry()` does not move on to another camera.
  const followers = new Map<string | undefined, CameraFollower>();
  return defer(() => {
    const { reconnect = false, kernel, offload, onTeardownError, ...capturing } = record('options', options, OPTIONS);
    const scopeOptions = { kernel, offload, onTeardownError };
    flag('reconnect', reconnect);
    readCaptureOptions(capturing);

    function framesFor(latest: CameraRequest): Observable<CapturedFrame> {
      const { device, ...constraints } = record('request', latest, ['device', ...settingNames]);
      checkDevice(device);
      readSettings(constraints);
      const use = (opened: Camera): Observable<CapturedFrame> => opened.frames(constraints, capturing);
      const follower = followers.get(device) ?? new CameraFollower(device, reconnect);
      followers.set(device, follower);

      function framesAfter(refusals: readonly Refusal[]): Observable<CapturedFrame> {
        let id: string | undefined;
        return withScope(device ?? 'The camera', use, scopeOptions, function* (scope) {
          const found = yield* follower.find(scope, refusals);
          id = found.id;
          return yield* openCamera(scope, found);
        }).pipe(
          catchError((error: unknown) =>
            id !== undefined && follower.giveWay(error)
              ? framesAfter([...refusals, { id, error }])
              : throwError(() => error),
          ),
        );
      }

      const frames = defer(() => framesAfter([])).pipe(tap(() => follower.noteFrame()));
      if (!reconnect) return frames;
      return frames.pipe(
        retry({ delay: (error: unknown) => (follower.shouldRetry(error) ? of(0) : throwError(() => error)) }),
      );
    }

    return (isObservable(request) ? request : of(request)).pipe(switchMap(framesFor));
  });
}
