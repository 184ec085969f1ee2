import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { NodePort } from '../device/node-port';
import type { Inside } from '../device/target';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { Readiness } from '../runtime/readiness';
import type { Emit } from '../runtime/scope';
import { shield, type Task } from '../runtime/task';
import type { Ticket } from '../runtime/turns';
import { flag, record, wholeNumber } from '../values/arguments';
import { explainStart } from './broken-pipeline';
import { BufferRing } from './buffer-ring';
import type { CapturedFrame, CaptureOptions } from './frame';

/** Two more than C programs usually take, to ride out a garbage collection. */
const DEFAULT_BUFFERS = 6;

const OPTIONS = ['buffers', 'timeout', 'newestOnly'] as const;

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

function silence({ path }: Handle, timeout: number | undefined): Error {
  const advice = `No frame came for ${timeout} ms. The camera has hung, has no signal, or exposes for longer than that.`;
  return kernelError(-errno.ETIMEDOUT, { path, syscall: 'poll', kind: 'timeout', advice });
}

/** One frame for each wake-up. While the subscriber is busy the driver runs out of buffers, and drops. */
function* pump(handle: Handle, ring: BufferRing, options: CaptureOptions, emit: Emit<CapturedFrame>): Task {
  const { timeout, newestOnly } = options;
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
      if (!taken && timer.isUp) throw silence(handle, timeout);
      if (taken?.frame) emit(taken.frame);
      if (taken?.isLast) return;
      if (taken) restartTimer();
    }
  } finally {
    timer.stop?.();
    readiness.close();
  }
}

export function frames({ scope, open }: Inside<NodePort>, options: CaptureOptions = {}): Observable<CapturedFrame> {
  return scope.observe(function* (emit, subscriber) {
    const { buffers, timeout, newestOnly = false } = record('options', options, OPTIONS);
    const count = wholeNumber('buffers', buffers ?? DEFAULT_BUFFERS, 2, 32);
    if (timeout !== undefined) wholeNumber('timeout', timeout, 1, 2 ** 31 - 1);
    flag('newestOnly', newestOnly);
    const node = yield* open();
    checkCanStream(node);
    const ring = new BufferRing(node);
    let ticket: Ticket | undefined;
    // The stop takes its place in line at the very unsubscribe, ahead of whatever the subscriber does next.
    const reserveStop = (): Ticket => {
      if (!ticket) streaming.delete(node);
      return (ticket ??= scope.turns.reserve({ ...node.claim, stopsStream: true }));
    };
    streaming.add(node);
    subscriber.add(() => void reserveStop());

    try {
      try {
        yield* scope.turns.take(node.claim, ring.start(count));
        yield* pump(node.handle, ring, options, emit);
      } finally {
        yield* shield(stopInTurn(ring, reserveStop()));
      }
    } catch (error) {
      throw yield* explainStart(node.handle, error);
    }
  });
}
