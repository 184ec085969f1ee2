import type { Which } from '@rx-v4l2/core';
import { errno, ioctls, type IoctlName } from '@rx-v4l2/ioctl';
import { free, keysOf, oneOf } from '../declare/checks';
import type { ErrnoName } from '../declare/types';

/** One call to a fake kernel. */
export interface FakeCall {
  /** An ioctl's name, or the system call's. */
  readonly name: IoctlName | 'open' | 'close' | 'mmap';
  /** The node. */
  readonly path: string;
  /** For the sub-device requests that have it. */
  readonly which?: Which;
  /** For the sub-device requests that have it. */
  readonly pad?: number;
  /** It was made off the event loop. */
  readonly offloaded: boolean;
  /** How it failed, once it has. */
  readonly error?: ErrnoName;
}

/** What to do to some calls. The first four keys choose the calls; any that is left out matches all. */
export interface FakeRule extends Partial<Pick<FakeCall, 'name' | 'path' | 'which' | 'pad'>> {
  /** Lets this many matching calls pass first. */
  readonly skip?: number;
  /** Acts on this many, and then no more. */
  readonly times?: number;
  /** Fails the call, without it reaching the driver. */
  readonly error?: ErrnoName;
  /** Milliseconds on the scheduler. Only calls off the event loop can take time; `offload: 'all'` makes that all. */
  readonly latency?: number;
  /** Runs as the call begins: the place to unplug or unsubscribe at an exact moment. */
  readonly effect?: (call: FakeCall) => void;
}

const checkRule = keysOf<FakeRule>({
  ...free('name', 'path', 'pad', 'skip', 'times', 'error', 'latency', 'effect'),
  which: oneOf('active', 'try'),
});

export class Script {
  private readonly seen = new Map<FakeRule, number>();

  /** A rule that could never match would make a test pass for the wrong reason, so it is refused. */
  add(given: FakeRule): () => void {
    const rule = { ...given };
    checkRule(rule, 'rule');
    if (rule.name && !Object.hasOwn(ioctls, rule.name) && !['open', 'close', 'mmap'].includes(rule.name)) {
      throw new RangeError(
        `There is no call "${rule.name}". Use open, close, mmap or one of: ${Object.keys(ioctls).join(', ')}`,
      );
    }
    if (rule.error && !Object.hasOwn(errno, rule.error)) throw new RangeError(`There is no error "${rule.error}"`);
    this.seen.set(rule, 0);
    return () => void this.seen.delete(rule);
  }

  play(call: FakeCall): { error?: ErrnoName; latency: number } {
    const outcome: { error?: ErrnoName; latency: number } = { latency: 0 };
    for (const [rule, count] of [...this.seen]) {
      if ((['name', 'path', 'which', 'pad'] as const).some((key) => rule[key] !== undefined && rule[key] !== call[key]))
        continue;
      this.seen.set(rule, count + 1);
      const { skip = 0, times = Infinity } = rule;
      if (count < skip || count >= skip + times) continue;
      outcome.error ??= rule.error;
      outcome.latency += rule.latency ?? 0;
      rule.effect?.(call);
    }
    return outcome;
  }
}
