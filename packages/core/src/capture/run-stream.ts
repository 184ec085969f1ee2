import type { Subscription } from 'rxjs';
import type { NodePort } from '../device/node-port';
import { shield, type Task } from '../runtime/task';
import type { Ticket } from '../runtime/turns';

export interface Stream {
  start(): Task;
  run(): Task;
  /** Undoes `start`, however far that came. */
  stop(): Task;
}

const streaming = new WeakSet<NodePort>();

export const hasStream = (node: NodePort): boolean => streaming.has(node);

function* stopInTurn(stream: Stream, ticket: Ticket): Task {
  try {
    yield* ticket.turn();
    yield* stream.stop();
  } finally {
    ticket.release();
  }
}

/** Starts a stream in the node's turn, runs it until it ends or `subscriber` leaves, and stops it in turn. */
export function* runStream(node: NodePort, subscriber: Subscription, stream: Stream): Task {
  const { turns } = node.handle.scope;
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
    yield* turns.take(node.claim, stream.start());
    yield* stream.run();
  } finally {
    yield* shield(stopInTurn(stream, reserveStop()));
  }
}
