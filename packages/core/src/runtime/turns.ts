import type { Kernel } from '@rx-v4l2/ioctl';
import { wait, type Task } from './task';

/** The devices that a piece of work needs to have to itself while it runs. */
export interface Claim {
  /** Real paths of device nodes. */
  readonly nodes: readonly string[];
  /** A video node's `bus_info`. Nodes on different buses cannot share a pipeline. */
  readonly bus?: string;
  /**
   * The work stops a stream. Until that is done the kernel keeps the stream's whole pipeline busy, and which nodes
   * belong to that pipeline is not known here. So all later work waits, except work on a video node that is on another
   * bus.
   */
  readonly stopsStream?: boolean;
}

/** A place in the queue. It holds up later work that conflicts with it until it is released. */
export interface Ticket {
  /** Waits until all earlier work that conflicts with this has ended. */
  turn(): Task;
  release(): void;
}

/** What is going on at one node, over all of its handles. */
export interface Activity {
  /** How many calls are off the event loop. */
  inFlight: number;
  /** How many of those start or stop a stream. The driver holds its lock meanwhile, so polling the node would block. */
  switching: number;
  readonly afterSwitch: Set<() => void>;
}

interface Entry {
  readonly claim: Claim;
  start?: () => void;
}

/** Whether the later work must wait for the earlier to end. */
function holdsUp(earlier: Claim, later: Claim): boolean {
  if (earlier.nodes.some((node) => later.nodes.includes(node))) return true;
  return Boolean(earlier.stopsStream) && !(earlier.bus && later.bus && earlier.bus !== later.bus);
}

/**
 * A queue that orders trials, changes and teardowns across all scopes on one kernel. An unsubscribe returns before the
 * change has been undone or the stream has stopped. Without the queue, the next subscription of a `switchMap` would
 * find the device busy, or have its own settings overwritten by that undoing.
 */
export class Turns {
  private readonly entries = new Set<Entry>();
  private readonly activity = new Map<string, Activity>();
  private granting = false;

  reserve(claim: Claim): Ticket {
    const entry: Entry = { claim };
    this.entries.add(entry);
    return {
      turn: () =>
        wait((resolve) => {
          if (this.isFirst(entry)) return resolve();
          entry.start = resolve;
          return () => delete entry.start;
        }),
      release: () => {
        if (this.entries.delete(entry)) this.grant();
      },
    };
  }

  /** Joins the queue, runs the task when its turn comes, and leaves the queue. */
  *take<T>(claim: Claim, task: Task<T>): Task<T> {
    const ticket = this.reserve(claim);
    try {
      yield* ticket.turn();
      return yield* task;
    } finally {
      ticket.release();
    }
  }

  activityOf(node: string): Activity {
    const activity = this.activity.get(node) ?? { inFlight: 0, switching: 0, afterSwitch: new Set() };
    this.activity.set(node, activity);
    return activity;
  }

  private isFirst(entry: Entry): boolean {
    for (const earlier of this.entries) {
      if (earlier === entry) break;
      if (holdsUp(earlier.claim, entry.claim)) return false;
    }
    return true;
  }

  private nextToStart(): Entry | undefined {
    for (const entry of this.entries) if (entry.start && this.isFirst(entry)) return entry;
    return undefined;
  }

  private grant(): void {
    if (this.granting) return;
    this.granting = true;
    try {
      for (let entry = this.nextToStart(); entry; entry = this.nextToStart()) {
        const { start } = entry;
        delete entry.start;
        start?.();
      }
    } finally {
      this.granting = false;
    }
  }
}

const byKernel = new WeakMap<Kernel, Turns>();

export function turnsOf(kernel: Kernel): Turns {
  const turns = byKernel.get(kernel) ?? new Turns();
  byKernel.set(kernel, turns);
  return turns;
}
