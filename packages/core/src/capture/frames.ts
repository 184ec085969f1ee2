import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Observable, Subscription } from 'rxjs';
import type { NodePort } from '../device/node-port';
import type { Inside } from '../device/target';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { Readiness } from '../runtime/readiness';
import type { Emit } from '../runtime/scope';
import { shield, type Task } from '../runtime/task';
import type { Ticket } from '../runtime/turns';
import { flag, record, wholeNumber } from '../values/arguments';
import type { Fraction } from '../values/types';
import { explainSilence, explainStart } from './broken-pipeline';
import { BufferRing } from './buffer-ring';
import type { CapturedFrame, CaptureOptions } from './frame';

/** Two more than C programs usually take, to ride out a garbage collection. */
const DEFAULT_BUFFERS = 6;

export const captureOptionNames = ['buffers', 'timeout', 'newestOnly', 'lend'] as const;

const streaming = new WeakSet<NodePort>();

function checkCanStream(node: NodePort): void {
  const { handle, info } = node;
  if (info.role !== 'capture' || node.queue !== 'capture') {
    throw handle.error(-errno.ENOTTY, ioctls.VIDIOC_STREAMON, {
      advice: `frames() needs a capture node, and this one is ${info.role === 'capture' ? 'opened for output' : info.role}.`,
    });
  }
  if (streaming.has(node)) {
    const advice = 'frames() already has a subscriber. Use share() to give one stream to several.';
    throw handle.error(-errno.EBUSY, ioctls.VIDIOC_REQBUFS, { advice });
  }
}

function* stopInTurn(ring: BufferRing, ticket: Ticket): Task {
  try {
    yield* ticket.turn();
    yield* ring.stop();
  } finally {
    ticket.release();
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
    for (restartTimer(); ;) {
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
  const { turns } = node.handle.scope;
  const ring = new BufferRing(node, options.lend ?? false, emit);
  let ticket: Ticket | undefined;
  // The stop is queued during the unsubscribe itself, so that a stream which is started next waits for it, and finds
  // the node free.
  const reserveStop = (): Ticket => {
    if (!ticket) streaming.delete(node);
    return (ticket ??= turns.reserve({ ...node.claim, stopsStream: true }));
  };
  streaming.add(node);
  subscriber.add(() => void reserveStop());

  try {
    try {
      yield* turns.take(node.claim, ring.start(options.buffers ?? DEFAULT_BUFFERS, options.interval));
      options.onStart?.();
      yield* pump(node.handle, ring, options);
    } finally {
      yield* shield(stopInTurn(ring, reserveStop()));
    }
  } catch (error) {
    throw yield* explainStart(node.handle, error);
  }
}

export function frames({ scope, open }: Inside<NodePort>, options?: CaptureOptions): Observable<CapturedFrame> {
  return scope.observe(function* (emit, subscriber) {
    const checked = readCaptureOptions(options);
    yield* capture(yield* open(), checked, emit, subscriber);
  });
}
