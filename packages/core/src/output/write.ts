import { errno, ioctls } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { hasStream, runStream } from '../capture/run-stream';
import type { NodePort } from '../device/node-port';
import type { Scoped } from '../device/target';
import { kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import { Readiness } from '../runtime/readiness';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { record, wholeNumber } from '../values/arguments';
import { checkSource, Inbox } from './inbox';
import { checkForOtherWriter } from './other-writer';
import type { OutputSource, WriteOptions, WrittenFrame } from './output-frame';
import { OutputRing } from './output-ring';

const DEFAULT_BUFFERS = 4;
const DEFAULT_TIMEOUT_MS = 10_000;
/** A display keeps its last frame until another replaces it, so that one is given only the time to be seen. */
const LAST_FRAME_MS = 200;

function refusal({ info, queue, handle }: NodePort): string | undefined {
  const { kernel } = handle.scope;
  if (info.role === 'memory-to-memory') return 'write() cannot drive a memory-to-memory node, such as a codec.';
  if (queue !== 'output')
    return "write() needs an output node, and this one is opened for capture. Open a loopback device with { queue: 'output' }.";
  return kernel.mmapOutput && kernel.pollOutput ? undefined : 'write() needs a Kernel with mmapOutput and pollOutput.';
}

function checkCanWrite(node: NodePort): void {
  const advice = refusal(node);
  if (advice) throw node.handle.error(-errno.ENOTTY, ioctls.VIDIOC_STREAMON, { advice });
  if (hasStream(node))
    throw node.handle.error(-errno.EBUSY, ioctls.VIDIOC_REQBUFS, { advice: 'write() already has a subscriber.' });
}

/** Waits for the driver to hand a buffer back, and says whether it did so in time. */
function* reclaimWithin(milliseconds: number, handle: Handle, ring: OutputRing, readiness: Readiness): Task<boolean> {
  const time = { isUp: false };
  const stopTimer = handle.scope.after(milliseconds, () => {
    time.isUp = true;
    readiness.interrupt();
  });
  try {
    while (!time.isUp) {
      // Even if a buffer is ready: this gives the event loop a turn, when neither source nor device ever waits.
      yield* readiness.next();
      if (yield* ring.reclaim()) return true;
    }
    return false;
  } finally {
    stopTimer();
  }
}

function* pump(handle: Handle, ring: OutputRing, inbox: Inbox, timeout: number, emit: Emit<WrittenFrame>): Task {
  const readiness = new Readiness(handle, 'output');
  function* reclaim(): Task {
    if (yield* reclaimWithin(timeout, handle, ring, readiness)) return;
    const advice = `The driver took no frame for ${timeout} ms. The output has hung, or nothing is connected to it.`;
    throw kernelError(-errno.ETIMEDOUT, { path: handle.path, syscall: 'poll', kind: 'timeout', advice });
  }

  try {
    let previous = -1;
    for (;;) {
      // The buffer comes first, so that it gets the newest frame.
      if (ring.isFull) yield* reclaim();
      const filled = yield* inbox.take(({ frame, sequence }) => ({ sequence, filling: ring.fill(frame) }));
      if (!filled) break;
      yield* ring.queue(filled.filling);
      emit({ sequence: filled.sequence, dropped: filled.sequence - previous - 1 });
      previous = filled.sequence;
    }
    while (ring.queued > 1) yield* reclaim();
    if (ring.queued === 1) yield* reclaimWithin(LAST_FRAME_MS, handle, ring, readiness);
  } finally {
    inbox.close();
    readiness.close();
  }
}

export function write(
  { scope, open }: Scoped<NodePort>,
  source: OutputSource,
  options: WriteOptions = {},
): Observable<WrittenFrame> {
  return scope.observe(function* (emit, subscriber) {
    checkSource(source);
    record('options', options, ['buffers', 'timeout']);
    const buffers = wholeNumber('buffers', options.buffers ?? DEFAULT_BUFFERS, 2, 32);
    const timeout = wholeNumber('timeout', options.timeout ?? DEFAULT_TIMEOUT_MS, 1, 2 ** 31 - 1);
    const node = yield* open();
    checkCanWrite(node);
    const ring = new OutputRing(node);
    const inbox = new Inbox(scope, source);
    // At the unsubscribe itself, although a call to the driver may still be in flight.
    subscriber.add(() => inbox.close());
    yield* runStream(node, subscriber, {
      *start() {
        yield* checkForOtherWriter(node);
        yield* ring.start(buffers);
      },
      run: () => pump(node.handle, ring, inbox, timeout, emit),
      stop: () => ring.stop(),
    });
  });
}
