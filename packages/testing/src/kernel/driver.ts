import {
  errno,
  type Abi,
  type Attachment,
  type IoctlName,
  type ioctls,
  type Mapping,
  type OutputMapping,
  type ViewOf,
} from '@rx-v4l2/ioctl';
import type { SchedulerLike } from 'rxjs';
import type { ErrnoName } from '../declare/types';

/** What a fake driver needs of its kernel. */
export interface Host {
  readonly abi: Abi;
  readonly scheduler: SchedulerLike;
  readonly version: string;
  readonly hasClientCapabilities: boolean;
  readonly hasStreams: boolean;
}

export type ArgumentOf<N extends IoctlName> = ViewOf<(typeof ioctls)[N]['struct']>;

/** A request with no handler gives ENOTTY. */
export type Handlers = { [N in IoctlName]?: (argument: ArgumentOf<N>, attachments: readonly Attachment[]) => void };

export type PollReason = 'frame' | 'event' | 'output';

/** One open handle. */
export interface File {
  readonly handlers: Handlers;
  isReady?(what: PollReason): boolean;
  mmap?(offset: number, length: number): Mapping & OutputMapping;
  close?(): void;
}

export interface Driver {
  /** `wake` tells whoever polls the handle to look again. */
  open(wake: () => void): File;
  unplug?(): void;
}

/** Made once each: lists end with one of these, and a stack trace for every list would be most of a fake's time. */
const refusals = new Map<ErrnoName, Refusal>();

export class Refusal extends Error {
  constructor(readonly result: number) {
    super('A fake driver refused');
  }
}

export function refuse(name: ErrnoName): never {
  const refusal = refusals.get(name) ?? new Refusal(-errno[name]);
  refusals.set(name, refusal);
  throw refusal;
}

export const attached = (attachments: readonly Attachment[] | undefined, at: number): Attachment =>
  attachments?.find((attachment) => attachment.at === at) ?? refuse('EFAULT');

export function versionNumber(version: string): number {
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => Math.min(parseInt(part) || 0, 255));
  return (major << 16) | (minor << 8) | patch;
}

/** Whether the scheduler runs by the wall clock, and not by a test's virtual one. */
export const isRealTime = ({ scheduler }: Host): boolean => Math.abs(scheduler.now() - Date.now()) < 1000;

/** Milliseconds. Like a real driver's, they are those of `process.hrtime`, unless time is virtual. */
export const clockOf = (host: Host): number =>
  isRealTime(host) ? Number(process.hrtime.bigint()) / 1e6 : host.scheduler.now();

/** Splits milliseconds into whole seconds and `perSecond` parts of one. */
export function splitTime(time: number, perSecond: number): [number, number] {
  return [Math.floor(time / 1000) % 2 ** 31, Math.floor(((time % 1000) * perSecond) / 1000)];
}
