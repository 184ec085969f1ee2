import type { Observable } from 'rxjs';
import type { CapturedFrame, CaptureOptions } from '../capture/frame';
import { capture, readCaptureOptions } from '../capture/frames';
import type { MediaDevice } from '../media/media-device';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { unlessItFails } from '../sensor/open-sensor';
import { startSensorStream, type SensorStream } from '../sensor/sensor-stream';
import { toFrameRate } from '../values/fraction';
import type { Settings } from '../values/types';
import { configure } from './configure';
import type { FoundCamera } from './find-cameras';
import { sensorOf } from './sensor-of';
import { readSettings, type CameraSettings } from './settings';
import type { CameraBackend } from './backend';

/** Enough for a webcam to wake up, or for an HDMI source to lock. */
const PATIENCE_MS = 10_000;

export interface OpenedCamera {
  readonly scope: Scope;
  readonly found: FoundCamera;
  readonly backend: CameraBackend;
  /** Gives its media device, if it has one. That is opened once, on first use. */
  readonly media: () => Task<MediaDevice | undefined>;
}

function patienceFor({ interval }: Settings): number {
  return Math.max(PATIENCE_MS, interval ? Math.ceil(3000 / toFrameRate(interval)) : 0);
}

function* startSensor(
  { found, media }: OpenedCamera,
  { code }: Settings,
  bias: number,
): Task<SensorStream | undefined> {
  const sensor = yield* sensorOf(found, code, media);
  return sensor && (yield* startSensorStream(sensor, code, bias));
}

/** Sets a camera up, and emits its frames. */
export function stream(
  camera: OpenedCamera,
  asked?: CameraSettings,
  options?: CaptureOptions,
): Observable<CapturedFrame> {
  const { scope, found, backend } = camera;
  return scope.observe(function* (emit, subscriber) {
    const wanted = readSettings(asked);
    const checked = readCaptureOptions(options);
    let sensor: SensorStream | undefined;
    // The frame itself is changed, because a lent one loses its planes afterwards and a copy would not.
    const emitWithSensor = (frame: CapturedFrame): void =>
      emit(sensor ? Object.assign(frame, { sensor: sensor.stateOf(frame) }) : frame);
    // Held until the stream runs. Otherwise two cameras of one board could both choose the same free node.
    const ticket = scope.turns.reserve({ nodes: [`setting up ${found.path}`] });
    try {
      yield* ticket.turn();
      const { node, settings } = yield* configure(scope, backend, wanted);
      if (wanted.automatic) sensor = yield* unlessItFails(startSensor(camera, settings, wanted.exposureBias));
      // At the unsubscribe itself, so that a stream which is started next does not join a controller that is ending.
      subscriber.add(() => sensor?.close());
      const timeout = checked.timeout ?? patienceFor(settings);
      const capturing = { ...checked, timeout, interval: settings.interval, onStart: () => ticket.release() };
      yield* capture(node, capturing, emitWithSensor, subscriber);
    } finally {
      sensor?.close();
      ticket.release();
    }
  });
}
