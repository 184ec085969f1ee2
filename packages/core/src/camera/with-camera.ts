import { defer, isObservable, of, switchMap, type Observable, type ObservableInput } from 'rxjs';
import type { DeviceEvent } from '../capture/event';
import type { CapturedFrame, CaptureOptions } from '../capture/frame';
import { openVideoNode } from '../device/node-port';
import { inspect } from '../media/inspect';
import { MediaDevice } from '../media/media-device';
import type { Topology } from '../media/topology';
import type { ScopeOptions } from '../runtime/options';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { controlMethods, type Controls } from '../scopes/control-methods';
import { BoardBackend } from './board-backend';
import { checkDevice, chooseCamera } from './choose-camera';
import { controlChanges } from './control-changes';
import { findCamerasFor, infoOf, type CameraInfo, type FoundCamera } from './find-cameras';
import { nodeBackend } from './node-backend';
import type { CameraSettings } from './settings';
import type { CameraSize } from './sizes';
import type { CameraBackend } from './backend';
import { stream } from './stream';

/**
 * An open camera. On a board, its controls are those of the sensor, of its lens and of the blocks that its pictures pass.
 * Where two of them have the same control, the one nearer to the sensor is used. Every method gives a cold Observable.
 */
export interface Camera extends CameraInfo, Controls {
  /** Emits one list of the sizes that it can give, largest first, ready for a picker. It changes nothing. */
  sizes(): Observable<CameraSize[]>;
  /** Sets the camera up and streams, as {@link camera} does. Each value of an Observable of constraints sets it up anew. */
  frames(
    constraints?: CameraSettings | Observable<CameraSettings>,
    options?: CaptureOptions,
  ): Observable<CapturedFrame>;
  /** Each change to a control, whoever made it, as far as the drivers report them. */
  controlChanges(): Observable<Extract<DeviceEvent, { type: 'control' }>>;
  /** The graph that it is part of, with the current formats, for `toDot` or `toMermaid`. Emits nothing if it has none. */
  topology(): Observable<Topology>;
}

export function* openCamera(scope: Scope, found: FoundCamera): Task<Camera> {
  const { path, media } = found;
  let device = found.isOnBoard ? yield* MediaDevice.open(scope, path) : undefined;
  const backend: CameraBackend = device
    ? new BoardBackend(device, found)
    : nodeBackend(yield* openVideoNode(scope, path));
  function* openMedia(): Task<MediaDevice | undefined> {
    if (media) device ??= yield* MediaDevice.open(scope, media);
    return device;
  }
  const opened = { scope, found, backend, media: openMedia };
  const controls = { scope, open: () => backend.controlNodes() };
  return {
    ...infoOf(found),
    ...controlMethods(controls),
    controlChanges: () => controlChanges(controls) as ReturnType<Camera['controlChanges']>,
    sizes: () => scope.once(() => backend.sizes()),
    frames: (constraints, options) =>
      (isObservable(constraints) ? constraints : of<[CameraSettings?]>(constraints)).pipe(
        switchMap((latest) => stream(opened, latest, options)),
      ),
    topology: () =>
      scope.observe(function* (emit) {
        if (!media) return;
        yield* MediaDevice.borrow(scope, media, function* (device) {
          emit(yield* scope.turns.take(device.claim, inspect(device, 'everything')));
        });
      }),
  };
}

/**
 * Finds a camera on subscribe, gives it to `use`, and emits what `use`'s result emits. The camera is closed when that ends
 * or is unsubscribed. It is for apps that need more than frames: what the camera can do, and its controls.
 *
 * @param device - A camera's `id`, a path, or part of its name, as in {@link CameraRequest}. `undefined` is the first one.
 *
 * @example
 * ```ts
 * import { withCamera } from '@rx-v4l2/core';
 * import { switchMap } from 'rxjs';
 *
 * withCamera(undefined, (camera) =>
 *   camera.setControl('brightness', 10).pipe(switchMap(() => camera.frames({ width: 1280, height: 720 }))),
 * ).subscribe(({ sequence }) => console.log(sequence));
 * ```
 */
export function withCamera<T>(
  device: string | undefined,
  use: (camera: Camera) => ObservableInput<T>,
  options?: ScopeOptions,
): Observable<T> {
  return defer(() => {
    checkDevice(device);
    return withScope(device ?? 'The camera', use, options, function* (scope) {
      return yield* openCamera(scope, yield* chooseCamera(scope, yield* findCamerasFor(scope, device), device));
    });
  });
}
