import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Observable, Subscription } from 'rxjs';
import type { NodePort } from '../device/node-port';
import type { Scoped } from '../device/target';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { Readiness } from '../runtime/readiness';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { flag, record, wholeNumber } from '../values/arguments';
import type { Fraction } from '../values/types';
import { explainSilence, explainStart } from './broken-pipeline';
import { BufferRing } from './buffer-ring';
import type { CapturedFrame, CaptureOptions } from './frame';
import { hasStream, runStream } from './run-stream';

/** Two more than C programs usually take, to ride out a garbage collection. */
const DEFAULT_BUFFERS = 6;

export const captureOptionNames = ['buffers', 'timeout', 'newestOnly', 'lend'] as const;

function checkCanStream(node: NodePort): void {
  const { handle, info } = node;
  if (info.role !== 'capture' || node.queue !== 'capture') {
    throw handle.error(-errno.ENOTTY, ioctls.VIDIOC_STREAMON, {
      advice: `frames() needs a capture node, and this one is ${info.role === 'capture' ? 'opened for output' : info.role}.`,
    });
  }
  if (hasStream(node)) {
    const advice = 'frames() already has a subscriber. Use share() to give one stream to several.';
    throw handle.error(-errno.EBUSY, ioctls.VIDIOC_REQBUFS, { advice });
  }
}

function* silence(handle: Handle, timeout: number | undefined): Task<Error> {
  const usual = `No frame came for ${timeout} ms. The camera has hung, has no signal, or exposes for longer than that.`;
  const waiting = yield* explainSilence(handle);
  const advice = waiting ? `${usual} ${waiting}` : usual;
  return kernelError(-errno.ETIMEDOUT, { path: handle.path, syscall: 'poll', kind: 'timeout', advice });
}

/**
 * Takes one frame each time that the node is ready. There is no queue: while the subscriber is busy, the driver drops
 * frames.
 */
function* pump(handle: Handle, ring: BufferRing, { timeout, newestOnly }: CaptureOptions): Task {
  const readiness = new Readiness(handle, 'frame');
  const timer: { isUp: boolean; stop?: () => void } = { isUp: false };
  const restartTimer = (): void => {
    timer.stop?.();
    timer.isUp = false;
    if (timeout === undefined) return;
    timer.stop = handle.scope.after(timeout, () => {
      timer.isUp = true;
      readiness.interrupt();
    });
  };
  try {
    restartTimer();
    for (;;) {
      yield* readiness.next();
      // Even when time is up, a frame may be waiting: other code may have held the event loop.
      const taken = yield* newestOnly ? ring.takeNewest() : ring.take();
      if (taken === 'last') return;
      if (taken === 'more') restartTimer();
      else if (timer.isUp) throw yield* silence(handle, timeout);
    }
  } finally {
    timer.stop?.();
    readiness.close();
  }
}

export function readCaptureOptions(options: CaptureOptions = {}): CaptureOptions {
  const { buffers, timeout, newestOnly, lend } = record('options', options, captureOptionNames);
  wholeNumber('buffers', buffers ?? DEFAULT_BUFFERS, 2, 32);
  if (timeout !== undefined) wholeNumber('timeout', timeout, 1, 2 ** 31 - 1);
  flag('newestOnly', newestOnly ?? false);
  flag('lend', lend ?? false);
  return options;
}

interface Capturing extends CaptureOptions {
  /** The rate that was set, to go with each frame's format. */
  readonly interval?: Fraction;
  readonly onStart?: () => void;
}

/** Streams until `subscriber` leaves or the driver ends the stream. */
export function* capture(
  node: NodePort,
  options: Capturing,
  emit: Emit<CapturedFrame>,
  subscriber: Subscription,
): Task {
  checkCanStream(node);
  const ring = new BufferRing(node, options.lend ?? false, emit);
  try {
    yield* runStream(node, subscriber, {
      start: () => ring.start(options.buffers ?? DEFAULT_BUFFERS, options.interval),
      *run() {
        options.onStart?.();
        yield* pump(node.handle, ring, options);
      },
      stop: () => ring.stop(),
    });
  } catch (error) {
    throw yield* explainStart(node.handle, error);
  }
}

export function frames({ scope, open }: Scoped<NodePort>, options?: CaptureOptions): Observable<CapturedFrame> {
  return scope.observe(function* (emit, subscriber) {
    const checked = readCaptureOptions(options);
    yield* capture(yield* open(), checked, emit, subscriber);
  });
}
