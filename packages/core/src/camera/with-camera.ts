import { defer, isObservable, of, switchMap, type Observable, type ObservableInput } from 'rxjs';
import type { DeviceEvent } from '../capture/event';
import type { CapturedFrame, CaptureOptions } from '../capture/frame';
import { capture, readCaptureOptions } from '../capture/frames';
import { openVideoNode } from '../device/node-port';
import { inspect } from '../media/inspect';
import { MediaDevice } from '../media/media-device';
import type { Topology } from '../media/topology';
import type { ScopeOptions } from '../runtime/options';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { controlMethods, type Controls } from '../scopes/control-methods';
import { toFrameRate } from '../values/fraction';
import { BoardSource } from './board-source';
import { checkDevice, chooseCamera } from './choose-camera';
import { controlChanges } from './control-changes';
import { findCameras, type CameraInfo, type Found } from './find-cameras';
import { nodeSource } from './node-source';
import { readRequest, type CameraConstraints } from './request';
import type { CameraSize } from './sizes';
import type { Source } from './source';

/**
 * An open camera. On a board, its controls are those of the sensor, of its lens and of the blocks that its pictures pass.
 * Where two of them have the same control, the one nearer to the sensor is used. Every method gives a cold Observable.
 */
export interface Camera extends CameraInfo, Controls {
  /** Emits one list of the sizes that it can give, largest first, ready for a picker. It changes nothing. */
  sizes(): Observable<CameraSize[]>;
  /** Sets the camera up and streams, as {@link camera} does. Each value of an Observable of constraints sets it up anew. */
  frames(
    constraints?: CameraConstraints | Observable<CameraConstraints>,
    options?: CaptureOptions,
  ): Observable<CapturedFrame>;
  /** Each change to a control, whoever made it, as far as the drivers report them. */
  controlChanges(): Observable<Extract<DeviceEvent, { type: 'control' }>>;
  /** The graph that it is part of, with the current formats, for `toDot` or `toMermaid`. Emits nothing if it has none. */
  topology(): Observable<Topology>;
}

/** Enough for a webcam to wake up, or for an HDMI source to lock. */
const PATIENCE_MS = 10_000;

function stream(
  scope: Scope,
  path: string,
  source: Source,
  constraints?: CameraConstraints,
  options?: CaptureOptions,
): Observable<CapturedFrame> {
  return scope.observe(function* (emit, subscriber) {
    const [request, checked] = [readRequest(constraints), readCaptureOptions(options)];
    // Held until the stream runs. Otherwise two cameras of one board could both choose the same free node.
    const ticket = scope.turns.reserve({ nodes: [`setting up ${path}`] });
    try {
      yield* ticket.turn();
      const { node, settings } = yield* source.configure(request);
      const { interval } = settings;
      const timeout = checked.timeout ?? Math.max(PATIENCE_MS, interval ? Math.ceil(3000 / toFrameRate(interval)) : 0);
      yield* capture(node, { ...checked, timeout, interval, onStart: () => ticket.release() }, emit, subscriber);
    } finally {
      ticket.release();
    }
  });
}

export function* openCamera(scope: Scope, found: Found): Task<Camera> {
  const { id, name, path, media } = found;
  const source: Source = found.isOnBoard
    ? new BoardSource(yield* MediaDevice.open(scope, path), found)
    : nodeSource(yield* openVideoNode(scope, path));
  const controls = { scope, open: () => source.controlNodes() };
  return {
    id,
    name,
    path,
    ...controlMethods(controls),
    controlChanges: () => controlChanges(controls) as ReturnType<Camera['controlChanges']>,
    sizes: () => scope.once(() => source.sizes()),
    frames: (constraints, options) =>
      (isObservable(constraints) ? constraints : of<[CameraConstraints?]>(constraints)).pipe(
        switchMap((latest) => stream(scope, path, source, latest, options)),
      ),
    topology: () =>
      scope.observe(function* (emit) {
        if (!media) return;
        const device = yield* MediaDevice.open(scope, media);
        try {
          emit(yield* scope.turns.take(device.claim, inspect(device, 'everything')));
        } finally {
          yield* device.close();
        }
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
      return yield* openCamera(scope, yield* chooseCamera(scope, yield* findCameras(scope), device));
    });
  });
}
