import { codeValue, errno, ioctls, type CodeInput } from '@rx-v4l2/ioctl';
import { defer, type Observable, type ObservableInput } from 'rxjs';
import type { CapturedFrame, CaptureOptions } from '../capture/frame';
import { frames } from '../capture/frames';
import { findInput, getInputIndex, inputList, setInputIndex, type VideoInput } from '../device/inputs';
import { walk } from '../device/list';
import { openVideoNode, type NodePort } from '../device/node-port';
import { checkFamily } from '../device/port';
import { PORT, type Scoped, type Target } from '../device/target';
import type { VideoNodeInfo } from '../device/video-capabilities';
import { listCodes } from '../enumeration/lists';
import type { OutputSource, WriteOptions, WrittenFrame } from '../output/output-frame';
import { write } from '../output/write';
import type { ScopeOptions } from '../runtime/options';
import { ready } from '../runtime/task';
import { withScope } from '../runtime/with-scope';
import { oneOf, record } from '../values/arguments';
import type { CodeInfo, Rectangle, SelectionTarget } from '../values/types';
import { nodeMethods, type DeviceNode } from './node-methods';
import { TargetMethods } from './target-methods';

/** A video node: a webcam, or the end of a pipeline. Single- and multi-planar nodes look alike. */
export interface VideoNode extends Target, DeviceNode {
  /** What it says of itself. */
  info(): Observable<VideoNodeInfo>;
  /** The pixel formats on offer. A media-centric node can narrow them to those that suit a `busCode`. */
  codes(options?: { readonly busCode?: CodeInput }): Observable<CodeInfo>;
  /**
   * Captures in the current format. Subscribing starts the stream; unsubscribing stops it and frees the buffers. A slow
   * subscriber loses frames, which `dropped` counts. A second subscriber gets `busy`: use `share()`.
   */
  frames(options?: CaptureOptions): Observable<CapturedFrame>;
  /**
   * Streams frames to an output node, in its current format, and emits a record of each that the driver takes. An
   * iterable, async or not, is read at the device's pace. An Observable cannot wait, so while the device is behind only
   * its newest frame is kept. It completes once the last frame has been shown; unsubscribing stops it at once.
   *
   * @example
   * ```ts
   * import { withVideoNode } from '@rx-v4l2/core';
   * import { switchMap } from 'rxjs';
   *
   * function* fade() {
   *   for (let level = 0; level < 256; level++) yield new Uint8Array(640 * 480).fill(level);
   * }
   *
   * withVideoNode(
   *   '/dev/video2',
   *   (video) => video.setFormat({ code: 'GREY', width: 640, height: 480 }).pipe(switchMap(() => video.write(fade()))),
   *   { queue: 'output' },
   * ).subscribe();
   * ```
   */
  write(frames: OutputSource, options?: WriteOptions): Observable<WrittenFrame>;
  /** The sources that it can capture from. A webcam has one; a capture card may have several. */
  inputs(): Observable<VideoInput>;
  /** The selected input. */
  getInput(): Observable<VideoInput>;
  /** Selects an input by its index or its name, which resets the format, and emits it. */
  setInput(input: number | string): Observable<VideoInput>;
  /** A rectangle: `'crop'` is the part of the picture that is taken, and `'compose'` where it lands in the frame. */
  getSelection(target: SelectionTarget): Observable<Rectangle>;
  /** Sets a rectangle and emits what the driver made of it. */
  setSelection(target: 'crop' | 'compose', rectangle: Rectangle): Observable<Rectangle>;
}

/** The last argument of {@link withVideoNode}. */
export interface VideoNodeOptions extends ScopeOptions {
  /** Which side of a loopback or memory-to-memory node to work on; `'capture'` unless given. Other nodes have only one. */
  readonly queue?: 'capture' | 'output';
}

export function videoNodeMethods(path: string, scoped: Scoped<NodePort>): VideoNode {
  const { scope, open } = scoped;
  const target = new TargetMethods(scoped);
  const node: VideoNode = {
    ...nodeMethods(path, scoped),
    info: () =>
      scope.once(function* () {
        return (yield* open()).info;
      }),
    codes: (options = {}) =>
      scope.observe(function* (emit) {
        const { busCode } = record('options', options, ['busCode']);
        const port = yield* open();
        if (busCode !== undefined) checkFamily('pad', [busCode]);
        if (busCode !== undefined && !port.info.mediaCentric) {
          const advice = 'This node is not media-centric, so the kernel would ignore the bus code.';
          throw port.handle.error(-errno.ENOTTY, ioctls.VIDIOC_ENUM_FMT, { advice });
        }
        yield* listCodes(port, 'active', codeValue(busCode ?? 0), emit);
      }),
    // Each passes on its own arguments only: a node has no `which`.
    frameSizes: (code) => target.frameSizes(code),
    frameIntervals: (format) => target.frameIntervals(format),
    modes: () => target.modes(),
    getFormat: () => target.getFormat(),
    tryFormat: (format) => target.tryFormat(format),
    setFormat: (format, ...rest: unknown[]) => onlyActive(rest, () => target.setFormat(format)),
    getFrameInterval: () => target.getFrameInterval(),
    setFrameInterval: (interval, ...rest: unknown[]) => onlyActive(rest, () => target.setFrameInterval(interval)),
    frames: (options) => frames(scoped, options),
    write: (source, options) => write(scoped, source, options),
    inputs: () =>
      scope.observe(function* (emit) {
        yield* walk(inputList((yield* open()).handle), undefined, emit);
      }),
    getInput: () =>
      scope.once(function* () {
        const { handle } = yield* open();
        return yield* findInput(handle, yield* getInputIndex(handle));
      }),
    setInput: (wanted) =>
      scope.once(function* () {
        const port = yield* open();
        const input = yield* findInput(port.handle, wanted);
        yield* scope.turns.take(port.claim, setInputIndex(port, input.index));
        return input;
      }),
    getSelection: (which) => target.getSelection(which),
    setSelection: (which, rectangle, ...rest: unknown[]) =>
      onlyActive(rest, () => target.setSelection(which, rectangle)),
  };
  return Object.assign(node, { [PORT]: scoped });
}

/** Code written for a pad may ask for a trial, which must not become a real change. */
function onlyActive<T>([options]: unknown[], set: () => Observable<T>): Observable<T> {
  return defer(() => {
    if ((options as { which?: string } | undefined)?.which !== 'try') return set();
    throw new TypeError('A video node keeps no trial state. Use tryFormat');
  });
}

/**
 * Opens a video node on subscribe, gives it to `use`, and emits what `use`'s result emits. The node is closed when that
 * ends or is unsubscribed, after any call in flight.
 *
 * @example
 * ```ts
 * import { negotiate, withVideoNode } from '@rx-v4l2/core';
 * import { switchMap, take } from 'rxjs';
 *
 * withVideoNode('/dev/video0', (video) =>
 *   negotiate(video, { width: 1280, height: 720 }).pipe(switchMap(() => video.frames())),
 * )
 *   .pipe(take(30))
 *   .subscribe(({ sequence, planes }) => console.log(sequence, planes[0]?.length));
 * ```
 */
export function withVideoNode<T>(
  path: string,
  use: (video: VideoNode) => ObservableInput<T>,
  options: VideoNodeOptions = {},
): Observable<T> {
  return defer(() => {
    const { queue, ...scopeOptions } = record('options', options);
    if (queue !== undefined) oneOf('queue', queue, ['capture', 'output']);
    return withScope(path, use, scopeOptions, function* (scope) {
      const port = yield* openVideoNode(scope, path, queue);
      return videoNodeMethods(path, { scope, open: () => ready(port) });
    });
  });
}
