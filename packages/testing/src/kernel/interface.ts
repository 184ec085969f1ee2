import type { Abi, Kernel } from '@rx-v4l2/ioctl';
import type { SchedulerLike } from 'rxjs';
import type { FakeDevice } from '../declare/types';
import type { FakeCall, FakeRule } from './script';

/** What kind of kernel to fake. */
export interface FakeKernelOptions {
  /** For latency, frames and timestamps. The default, `asyncScheduler`, is virtual inside `TestScheduler.run`. */
  readonly scheduler?: SchedulerLike;
  /** `'6.12'` unless given. `'6.1'` has no client capabilities and no streams. */
  readonly version?: '6.12' | '6.1';
  /** `false` switches the streams API off, as upstream ships it. */
  readonly streams?: boolean;
  /** `'x64'` unless given. */
  readonly abi?: Abi;
  /** `false` keeps `calls` empty, for a fake that runs for long. */
  readonly log?: boolean;
}

/** An event that a test can make a fake driver raise. Control events come from setting a control. */
export type FakeEvent =
  | { readonly type: 'source-change'; readonly source?: number }
  | { readonly type: 'end-of-stream' }
  | { readonly type: 'frame-sync'; readonly sequence: number };

/** A `Kernel` with no hardware behind it. With no latency scripted, every call completes synchronously. */
export interface FakeKernel extends Kernel {
  /** Every call so far, oldest first. Empty it with `calls.length = 0`. */
  readonly calls: FakeCall[];
  /** How many descriptors are open, counting each wait on one. */
  readonly descriptors: number;
  /** How many buffer planes are mapped. */
  readonly mappings: number;
  /** Scripts faults and latency. Gives the way to remove the rule. */
  script(rule: FakeRule): () => void;
  /** Adds a device, and gives its nodes' paths. One that was unplugged comes back reset, with the same identity. */
  plug(device: FakeDevice, options?: { readonly permitted?: boolean }): string[];
  /** Removes the device that has this node. Handles that are open on it give ENODEV from then on. */
  unplug(path: string): void;
  /** Changes whether a node can be opened, as udev does a moment after it appears. */
  permit(path: string, permitted?: boolean): void;
  /** Raises an event on a node that declares it. */
  raise(path: string, event: FakeEvent): void;
}
