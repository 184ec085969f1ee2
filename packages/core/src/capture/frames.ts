import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import type { NodePort } from '../device/node-port';
import type { Inside } from '../device/target';
import { Readiness } from '../runtime/readiness';
import { shield, type Task } from '../runtime/task';
import type { Ticket } from '../runtime/turns';
import { record, wholeNumber } from '../values/arguments';
import { explainStart } from './broken-pipeline';
import { BufferRing } from './buffer-ring';
import type { CaptureOptions, Frame } from './frame';

/** Two more than C programs usually take, to ride out a garbage collection. */
const DEFAULT_BUFFERS = 6;

const streaming = new WeakSet<NodePort>();

function checkCanStream(node: NodePort): void {
  const { handle, info } = node;
  if (info.role !== 'capture') {
    throw handle.error(-errno.ENOTTY, ioctls.VIDIOC_STREAMON, {
      advice: `frames() needs a capture node, and this one is ${info.role}.`,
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

export function frames({ scope, open }: Inside<NodePort>, options: CaptureOptions = {}): Observable<Frame> {
  return scope.observe(function* (emit, subscriber) {
    const count = wholeNumber('buffers', record('options', options, ['buffers']).buffers ?? DEFAULT_BUFFERS, 2, 32);
    const node = yield* open();
    checkCanStream(node);
    const ring = new BufferRing(node);
    let readiness: Readiness | undefined;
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
        const format = yield* scope.turns.take(node.claim, ring.start(count));
        readiness = new Readiness(node.handle, 'frame');
        // One frame for each wake-up. While the subscriber is busy the driver runs out of buffers, and drops.
        for (let isLast = false; !isLast;) {
          yield* readiness.next();
          const taken = yield* ring.take(format);
          if (taken?.frame) emit(taken.frame);
          isLast = taken?.isLast ?? false;
        }
      } finally {
        readiness?.close();
        yield* shield(stopInTurn(ring, reserveStop()));
      }
    } catch (error) {
      throw yield* explainStart(node.handle, error);
    }
  });
}
